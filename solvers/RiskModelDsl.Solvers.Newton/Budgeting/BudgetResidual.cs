using System.Runtime.CompilerServices;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.Budgeting;

/// <summary>The stopping test of the budget backends: how far a ray is from meeting the equation, whatever its length.</summary>
internal sealed class BudgetResidual(BudgetEquation equation)
{
    // Small programs get three more digits, since they cost next to nothing.
    private const double SmallProgramShare = 1e-3;

    // No residual can be told from 0 below this.
    private const double RoundOff = 1e-15;

    /// <summary>λ(b/y)^q at the last point, with the λ at which its length is just right: Σ yᵢ pullᵢ = R².</summary>
    public double[] Pull { get; } = GC.AllocateUninitializedArray<double>(equation.Count);

    public double LogLambda { get; private set; }

    /// <summary>The residual to aim for.</summary>
    public static double Target(double tolerance, int count) => Math.Max(tolerance * (count <= 64 ? SmallProgramShare : 0.4), RoundOff);

    /// <summary>
    /// The largest |g − pull|, relative to the pull or, if that is small, to a typical marginal risk. For q > 1 the pull counts q times,
    /// which makes it the relative change of weight that would mend it. Never NaN.
    /// </summary>
    public double Of(RiskPoint point)
    {
        ReadOnlySpan<double> y = point.Y, g = point.Gradient;
        double size = Vectors.SumOfMagnitudes(y), total = point.Risk * point.Risk;
        double logScale = equation.WritePull(y, Pull), factor = total / Vectors.Dot(Pull, y);
        Vectors.Scale(Pull, factor);
        LogLambda = Math.Log(factor) - logScale;

        // A negligible weight is right whenever its marginal risk would push it lower still.
        double least = BudgetEquation.Negligible * size;
        for (int i = Vectors.Min(y) > least ? y.Length : 0; i < y.Length; i++)
        {
            Pull[i] = y[i] <= least && !equation.IsFree(i) ? Math.Max(Pull[i], g[i]) : Pull[i];
        }

        double steepness = Math.Max(1, equation.Q);
        var misfit = new LargestMisfit(y, g, Pull, steepness, size / total, y.Length / (steepness * total));
        Simd.Loop(ref misfit, y.Length);
        return double.IsNaN(misfit.Value) ? double.PositiveInfinity : misfit.Value;
    }

    // The floor is the typical marginal risk, or less where a large weight would turn that into more than a mean contribution.
    private ref struct LargestMisfit(
        ReadOnlySpan<double> y, ReadOnlySpan<double> g, ReadOnlySpan<double> pull,
        double steepness, double perTypical, double perContribution) : ILoop
    {
        public double Value;
        private readonly ReadOnlySpan<double> y = y, g = g, pull = pull;

        [MethodImpl(Simd.Inline)]
        public double Run<T>(int start, int end)
            where T : struct, ILanes<T>
        {
            T largest = T.Of(Value);
            for (int i = start; i < end; i += T.Count)
            {
                T wanted = T.Load(in pull[i]);
                T floor = T.Of(1) / T.Max(T.Of(perTypical), T.Of(perContribution) * T.Abs(T.Load(in y[i])));
                largest = T.Max(largest, T.Abs(T.Load(in g[i]) - wanted) / T.Max(T.Of(steepness) * wanted, floor));
            }

            Value = largest.Largest();
            return 0;
        }
    }
}
