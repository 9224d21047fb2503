using RiskModelDsl.Expressions;

namespace RiskModelDsl.Studies;

/// <summary>Carries a model over to one window's market, in which <see cref="ModelVector.Current"/> is what is held.</summary>
/// <param name="source">The scope of the whole table.</param>
/// <param name="market">The window's market.</param>
/// <param name="assets">The assets that take part.</param>
/// <param name="holdings">The weight of every asset of the table; null before the first trade.</param>
internal sealed class WindowRebinding(Scope source, Market market, int[] assets, double[]? holdings) : Rebinding(source, market, assets)
{
    private readonly Market window = market;
    private bool metCurrent;

    protected override ModelVector? NewHoldings => holdings is null ? null : base.Map(holdings, VectorRole.Holdings);

    /// <summary>Whether the constraint is measured from the holdings.</summary>
    public static bool MeetsCurrent(Scope scope, Constraint constraint)
    {
        var resolver = new Resolver(scope.Provisional);
        constraint.Resolve(resolver);
        return resolver.ReadsHoldings || MeetsCurrent(scope, probe => constraint.Rebind(probe));
    }

    /// <summary>Whether anything in the model is.</summary>
    public static bool MeetsCurrent(Model model)
    {
        var resolver = new Resolver(model.Scope.Provisional);
        model.Objective.Quantity?.Resolve(resolver);
        model.Scope.Definitions.ForEach(definition => resolver.Resolve(definition.Formula));
        return resolver.ReadsHoldings || model.Constraints.Exists(constraint => MeetsCurrent(model.Scope, constraint))
            || MeetsCurrent(model.Scope, probe => model.Rebind(probe));
    }

    /// <summary>Whether what is carried over by this action refers to the holdings.</summary>
    private static bool MeetsCurrent(Scope scope, Action<Rebinding> rebind)
    {
        var probe = new WindowRebinding(scope, scope.Market, Numerics.Vectors.Range(scope.Assets.Count), null);
        rebind(probe);
        return probe.metCurrent;
    }

    // The rest move by the covariance, and a decision may see only that of its own window.
    protected override NamedStress Map(NamedStress stress) =>
        stress.Stress.Shocked is null ? base.Map(stress) : stress with { Returns = stress.Stress.ReturnsIn(new Scope(window)) };

    public override ModelVector Map(ModelVector vector, VectorRole role)
    {
        if (vector != ModelVector.Current)
        {
            return base.Map(vector, role);
        }

        metCurrent = true;
        return holdings is null ? vector : base.Map(holdings, role);
    }
}
