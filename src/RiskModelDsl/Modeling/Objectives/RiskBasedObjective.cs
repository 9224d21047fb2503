using RiskModelDsl.Expressions;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Modeling;

/// <summary>The budget equation with q = γ and b ∝ σ^(δ/γ). At γ = 0 it is the least risk for each unit of Σ σ^δ x.</summary>
internal sealed record RiskBasedObjective(double Gamma, double Delta, ModelVector? Characteristic) : Objective
{
    public override string Name => "risk_based";

    public override void Check(Scope scope)
    {
        Require.That(Gamma >= 0, $"A 'gamma' of {Gamma} is not convex: it must be 0 or more.");
        Require.Finite(Delta, "delta");
        Characteristic?.ResolveNonNegative(scope.Assets, "characteristic");
    }

    public override Goal ToGoal(Scope scope, Mandate mandate)
    {
        double[] sizes = Characteristic?.Resolve(scope.Assets, "characteristic") ?? [.. scope.Market.Covariance.RootDiagonal];
        double[] logPowers = Delta == 0 || double.IsInfinity(Gamma) ? new double[sizes.Length] : Vectors.Scaled(Vectors.Log(sizes), Delta);
        if (!double.IsFinite(logPowers.Max()))
        {
            string zeros = Spelling.List(scope.Assets.Where((_, i) => sizes[i] == 0));
            return new ImpossibleGoal(
                $"The {(Characteristic is null ? "volatility" : "characteristic")} of {zeros} is 0, "
                    + "so with this 'delta' there is nothing to equalise.");
        }

        Split split = Split.OfAssets(scope);
        if (Gamma > 0)
        {
            Budgets budgets = Budgets.FromLogarithms(Vectors.Scaled(logPowers, 1 / Gamma));
            return RatioGoal.ForBudgets(new Budgeting(split, budgets, Gamma, null));
        }

        // The powers are rescaled to a mean of 1, so that the ratio is a risk whatever the units.
        double[] powers = Vectors.Scaled(Budgets.FromLogarithms(logPowers).Values, sizes.Length);
        return new RatioGoal(
            new LinearDenominator(Delta == 0 ? Vectors.Filled(sizes.Length, 1) : powers, "weighted sum of the characteristic"));
    }

    public override Objective Rebind(Rebinding rebinding) =>
        Characteristic is null ? this : this with { Characteristic = rebinding.Map(Characteristic, VectorRole.PerUnit) };
}
