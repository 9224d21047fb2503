using RiskModelDsl.Expressions;

namespace RiskModelDsl.Modeling;

/// <summary>The least, or the most, of a formula.</summary>
internal sealed record FormulaObjective(Quantity Formula, bool Maximises) : Objective
{
    public override string Name => $"{(Maximises ? "maximize" : "minimize")} {Formula}";

    public override Quantity Quantity => Formula;

    public override void Check(Scope scope)
    {
        if (Formula.ConcavePart(Maximises ? -1 : 1) is { } part)
        {
            throw new ModelException(
                Maximises
                    ? $"Maximising '{part}' is not convex. Subtract it."
                    : $"Minimising '{part}' with a negative weight is not convex.");
        }

        Callback.CheckAtSamples(Resolve(scope.Provisional), scope);
    }

    public override Goal ToGoal(Scope scope, Mandate mandate)
    {
        Expression value = Resolve(mandate.Context);
        return new SumGoal(Maximises ? value.Times(-1) : value)
        {
            Maximises = Maximises,
            Budgeting = value.Terms.Select(term => term.Node).OfType<ShareError>().FirstOrDefault()?.Budgets,
        };
    }

    public override Objective Rebind(Rebinding rebinding) => this with { Formula = Formula.Rebind(rebinding) };

    private Expression Resolve(Context context)
    {
        Expression value = Formula.Resolve(new Resolver(context));
        if (value.Labels is { } labels)
        {
            throw Formula.Formula.Error(
                $"An objective is one number, and '{Formula.Formula.Quoted()}' has {Alignment.Describe(labels)}. "
                    + "Take its sum(…), max(…) or norm(…).");
        }

        Require.That(
            value.Constants() is null or [> double.NegativeInfinity and < double.PositiveInfinity],
            $"The objective '{Formula}' must be finite.");
        Convexity.Require(value, Maximises ? Curvature.Concave : Curvature.Convex, Maximises ? "This maximum" : "This minimum");
        return value;
    }
}

internal sealed record MinRiskObjective : Objective
{
    public override string Name => "min_risk";

    public override Goal ToGoal(Scope scope, Mandate mandate) =>
        new SumGoal(new RiskOf(mandate.Context.Weights, null, isNonNegative: false));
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

    public override Goal ToGoal(Scope scope, Mandate mandate)
    {
        VariableBlock weights = mandate.Context.Weights;
        Expression charge = new Deviation(weights, scope.Market, isSquared: true).Times(RiskAversion / 2);
        return new SumGoal(charge.Minus(weights.Dot(Require.ExcessReturns(scope.Market, Name)))) { Maximises = true };
    }
}

internal sealed record MinConcentrationObjective(ConcentrationIndex Index, Over Over) : Objective
{
    public override string Name => "min_concentration";

    public override void Check(Scope scope) => ShareConcentration.Of(scope, Index, Over);

    public override Goal ToGoal(Scope scope, Mandate mandate) => new SumGoal(ShareConcentration.Of(scope, Index, Over))
    {
        Maximises = Index == ConcentrationIndex.Entropy,
        ReportsExponential = Index == ConcentrationIndex.Entropy,
    };
}
