using System.Runtime.CompilerServices;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Expressions;

/// <summary>How far the risk shares are from those that the budget equation asks for.</summary>
/// <param name="Largest">The largest difference.</param>
/// <param name="Part">The name of the part that has it.</param>
/// <param name="Relative">The largest difference relative to the part's size, less what rounding explains.</param>
internal readonly record struct BudgetMiss(double Largest, string Part, double Relative);

/// <summary>The budget equation: each part's risk share is in proportion to b (e/b)^(1−q), where e is its exposure.</summary>
/// <param name="Split">The parts.</param>
/// <param name="Budgets">b.</param>
/// <param name="Q">q, from 0 to ∞.</param>
/// <param name="Signs">The side of each asset or factor; null if all are long.</param>
internal sealed record Budgeting(Split Split, Budgets Budgets, double Q, double[]? Signs)
{
    // A few roundings of each product in Σx.
    private const double RoundOffOfProduct = 1e-15;

    // Loadings within this factor of 1 cost the tolerance two digits at most, and keep their unit.
    private const double OrdinaryLoading = 100;

    public IEnumerable<int> BudgetedParts => Enumerable.Range(0, Split.Count).Where(Budgets.IsPositive);

    public LogPowerMean Mean => new(new PowerBarrier(Budgets, Q));

    /// <summary>The same for a valuation of what the funds hold.</summary>
    public Budgeting WithinFunds => this with { Split = Split with { Funds = null } };

    public SparseVector ExposureRow(int part) => Split.ExposureRow(part, Signs);

    /// <summary>
    /// 1, or a power of two near the largest loading if that is far from 1. Exposures much smaller than the weights would be lost in the
    /// tolerance.
    /// </summary>
    public double ExposureUnit() =>
        Enumerable.Range(0, Split.Count).Max(part => Vectors.MaxMagnitude(ExposureRow(part).Values))
            is > 0 and (< 1 / OrdinaryLoading or > OrdinaryLoading) and var size
            ? Math.ScaleB(1, Math.ILogB(size))
            : 1;

    public double[] Exposures(double[] weights) =>
        Split.Totals(Signs is null ? Split.Exposures(weights) : Vectors.Product(Split.Exposures(weights), Signs));

    /// <summary>The shares that the equation asks for at these weights. Do not write to them.</summary>
    public double[] Targets(double[] weights)
    {
        if (Q == 1)
        {
            return Budgets.Values;
        }

        double[] exposures = Exposures(weights);
        if (Q > 0)
        {
            return Mean.Shares(Array.ConvertAll(exposures, exposure => Math.Max(exposure, 0)));
        }

        double[] held = [.. exposures.Select((exposure, part) => Budgets.IsPositive(part) ? exposure : 0)];
        return Vectors.Scaled(held, 1 / Vectors.Sum(held));
    }

    /// <summary>Null where shares are not defined: at q = ∞, and where there is no risk.</summary>
    public BudgetMiss? MissAt(Valuation at)
    {
        if (Split.Funds is not null)
        {
            return WithinFunds.MissAt(SeenThrough.At(at));
        }

        double level = Riskless.Level(at.Measure, at.Weights);
        if (double.IsInfinity(Q) || Math.Abs(at.Risk) <= level)
        {
            return null;
        }

        double[] contributions = Split.Contributions(at.Weights, at.MarginalRisks);
        (double[] targets, double[] exposures) = (Targets(at.Weights), Exposures(at.Weights));
        double perRisk = 1 / at.Risk;
        (double largest, int worst, double relative) = Compare(contributions, perRisk, targets, exposures);

        // Σx loses the digits by which the portfolio's variance is below its undiversified variance, and a barrier magnifies the loss by q.
        double rounding = RoundOffOfProduct * Math.Pow(level / Riskless.Share * perRisk, 2);
        double miss = double.IsNaN(Vectors.Sum(contributions)) ? double.NaN : Math.Max(relative - rounding, 0) / Math.Max(1, Q);
        return new BudgetMiss(largest, Split.Names[worst], miss);
    }

    [MethodImpl(Simd.Hot)]
    private static (double Largest, int Worst, double Relative) Compare(
        double[] contributions, double perRisk, double[] targets, double[] exposures)
    {
        (double perExposure, double evenShare) = (1 / Vectors.SumOfMagnitudes(exposures), 1.0 / targets.Length);
        (double largest, int worst, double relative) = (0, 0, 0);
        for (int part = 0; part < targets.Length; part++)
        {
            double miss = Math.Abs((contributions[part] * perRisk) - targets[part]);
            (largest, worst) = miss <= largest ? (largest, worst) : (miss, part);
            relative = double.MaxNative(
                relative, miss / double.MaxNative(targets[part], double.MaxNative(evenShare, Math.Abs(exposures[part]) * perExposure)));
        }

        return (largest, worst, relative);
    }
}
