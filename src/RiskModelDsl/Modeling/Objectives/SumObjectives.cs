using RiskModelDsl.Compilation;

namespace RiskModelDsl.Modeling;

internal sealed record MinimizeObjective(Quantity Quantity) : Objective
{
    public override string Name => $"minimize {Quantity}";

    public override void Check(Scope scope)
    {
        if (Quantity.ConcavePart(1) is { } negated)
        {
            throw new ModelException($"Minimising '{negated.Name}' with a negative weight is not convex.");
        }

        Quantity.Check(scope);
    }

    public override Goal ToGoal(Scope scope, Mandate mandate) => new SumGoal(Quantity)
    {
        Budgeting = Quantity.Parts.Select(part => part.Atom).OfType<ErrorAtom>().FirstOrDefault()?.Budgets(scope),
    };

    public override Objective Rebind(Rebinding rebinding) => new MinimizeObjective(Quantity.Rebind(rebinding));
}

internal sealed record MinRiskObjective : Objective
{
    public override string Name => "min_risk";

    public override Goal ToGoal(Scope scope, Mandate mandate) => new SumGoal(Quantities.Risk);
}

/// <summary>With no aversion to risk it is max_return.</summary>
internal sealed record MeanVarianceObjective(double RiskAversion) : Objective
{
    public override string Name => RiskAversion == 0 ? "max_return" : "mean_variance";

    public override void Check(Scope scope)
    {
        Require.That(!(RiskAversion < 0), $"A negative 'risk_aversion' is not convex.");
        Require.Finite(RiskAversion, "risk_aversion");
        Require.ExcessReturns(scope.Market, Name);
    }

    public override Goal ToGoal(Scope scope, Mandate mandate) =>
        new SumGoal((RiskAversion / 2 * Quantities.Variance) - Quantities.ExpectedReturn) { Maximises = true };
}

internal sealed record MinConcentrationObjective(ConcentrationIndex Index, Over Over) : Objective
{
    public override string Name => "min_concentration";

    private ConcentrationAtom Atom => new(Index, Over);

    public override void Check(Scope scope) => Atom.Check(scope);

    public override Goal ToGoal(Scope scope, Mandate mandate) => new SumGoal(new Quantity(Atom))
    {
        Maximises = Index == ConcentrationIndex.Entropy,
        ReportsExponential = Index == ConcentrationIndex.Entropy,
    };
}
