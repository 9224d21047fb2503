using System.Numerics.Tensors;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Certificates;

/// <summary>Which subgradient of each kind of function the certificate accepts. A backend has a choice at a kink only.</summary>
internal static class FunctionSlopes
{
    // Further from its kink than this share of its natural size, a function has one slope only.
    private const double AtKink = 1e-7;

    // A backend chooses where gradients are taken, so their magnitudes count for at most this many times the function's usual slope.
    private const double MostSteepness = 100;

    // The subgradients of a scenario measure differ in a few scenarios only, so their set is small beside the returns' spread.
    private const double FreedomOfScenarios = 1e-2;

    /// <summary>What the certificate needs to know at u.</summary>
    /// <param name="function">The function.</param>
    /// <param name="u">The argument.</param>
    /// <param name="probe">The point under test.</param>
    /// <param name="dual">The backend's choice of subgradient, if it made one.</param>
    public static Slope SlopeAt(this ConvexFunction function, ReadOnlySpan<double> u, Probe probe, double[]? dual) => function switch
    {
        Quadratic quadratic => Of(quadratic, u, probe),
        Norm norm => Of(norm, u, probe, dual),
        AbsoluteSum sum => Of(sum, u, probe, dual),
        ScenarioFunction scenarios => Of(scenarios, u, probe, dual),

        // Only the slope of a ratio's denominator enters the certificate.
        LogPowerMean mean => new Slope(0, Gradient(mean, mean.Barrier.Lifted(u, probe.Negligible))),
        SeparableFunction separable => new Slope(separable.Value(u), Gradient(separable, separable.Lifted(u, probe.Negligible))),
        SmoothFunction { IsHomogeneous: true } smooth when dual is { Length: > 0 } && dual.Length % smooth.Dimension == 0 =>
            Of(smooth, u, probe, dual),
        _ => Plain(function, u),
    };

    private static Slope Of(Quadratic quadratic, ReadOnlySpan<double> u, Probe probe)
    {
        double[] product = probe.Product(quadratic.Operator, u);
        double cancellation = 2 * probe.Undiversified(quadratic.Spread, u);
        return new Slope(Vectors.Dot(u, product), Vectors.Scaled(product, 2)) { Cancellation = cancellation };
    }

    private static Slope Of(Norm norm, ReadOnlySpan<double> u, Probe probe, double[]? dual)
    {
        double[] gradient = GC.AllocateUninitializedArray<double>(norm.Dimension);
        double value = norm.Evaluate(u, probe.Product(norm.Operator, u), gradient);
        return value > AtKink * probe.Size * Vectors.Sum(norm.Spread) / norm.Dimension
            ? new Slope(value, gradient) { Cancellation = probe.Undiversified(norm.Spread, u) / value }
            : Chosen(norm, u, dual, freedom: 1);
    }

    // The gap alone would miss a wrong dual on a cheap entry beside a costly one.
    private static Slope Of(AbsoluteSum sum, ReadOnlySpan<double> u, Probe probe, double[]? dual)
    {
        double[]? chosen = dual?.Length == sum.Dimension ? [.. dual] : null;
        for (int i = 0; chosen is not null && i < chosen.Length; i++)
        {
            chosen[i] = Math.Abs(u[i]) > AtKink * probe.Unit ? Math.CopySign(1, u[i]) : chosen[i];
        }

        return Chosen(sum, u, chosen, freedom: 1);
    }

    // Where the measure is differentiable, no other slope will do.
    private static Slope Of(ScenarioFunction scenarios, ReadOnlySpan<double> u, Probe probe, double[]? dual)
    {
        bool isSmooth = scenarios.LossMeasure.IsSmooth && scenarios.Value(u) > AtKink * probe.Undiversified(scenarios.Spread, u);
        return Chosen(scenarios, u, isSmooth ? null : dual, FreedomOfScenarios);
    }

    /// <summary>
    /// A homogeneous function has a kink where it is 0. Its dual there is a run of points v, and the subgradient is the mean of ∇f(v),
    /// weighted by Σ|v|. Whatever the points are, that linear function lies below f.
    /// </summary>
    private static Slope Of(SmoothFunction smooth, ReadOnlySpan<double> u, Probe probe, double[] dual)
    {
        int n = smooth.Dimension;
        (double[] mean, double[] magnitudes, double[] gradient) = (new double[n], new double[n], new double[n]);
        double total = Vectors.SumOfMagnitudes(dual);
        foreach (double[] point in dual.Chunk(n))
        {
            double length = Vectors.SumOfMagnitudes(point);
            smooth.Gradient(Vectors.Scaled(point, 1 / length), gradient);
            Vectors.AddScaled(mean, length / total, gradient);
            Vectors.AddMagnitudes(magnitudes, length / total, gradient);
        }

        TensorPrimitives.Min(magnitudes, MostSteepness * smooth.SlopeSize(), magnitudes);
        double value = smooth.Value(u);
        return Math.Abs(value) <= AtKink * Math.Max(probe.Size, 1) * Vectors.Sum(magnitudes) / n
            ? new Slope(value, mean) { Shortfall = Math.Max(value - Vectors.Dot(mean, u), 0), Magnitudes = magnitudes }
            : Plain(smooth, u);
    }

    /// <summary>The slope that the backend chose, with how far its linear function falls short of f at u.</summary>
    private static Slope Chosen(KinkedFunction function, ReadOnlySpan<double> u, double[]? dual, double freedom)
    {
        double[] gradient = new double[function.Dimension];
        if (dual?.Length == function.DualLength && Array.TrueForAll(dual, double.IsFinite))
        {
            double[] repaired = [.. dual];
            function.Repair(repaired);
            function.Subgradient(repaired, gradient);
        }
        else
        {
            function.Gradient(u, gradient);
        }

        double value = function.Value(u);
        return new Slope(value, gradient) { Shortfall = Math.Max(value - Vectors.Dot(gradient, u), 0), Freedom = freedom };
    }

    private static Slope Plain(ConvexFunction function, ReadOnlySpan<double> u)
    {
        double[] gradient = Gradient(function, u);
        return new Slope(function.Value(u), gradient);
    }

    private static double[] Gradient(ConvexFunction function, ReadOnlySpan<double> u)
    {
        double[] gradient = new double[function.Dimension];
        function.Gradient(u, gradient);
        return gradient;
    }
}
