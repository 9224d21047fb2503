using RiskModelDsl.Expressions;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Compilation;

/// <summary>Makes a ratio convex: over the cone, a linear denominator is held fixed, and a power mean becomes a barrier.</summary>
internal sealed class RatioForm
{
    // A price that is further than this from Euler's is wrong, not rounded, and is left for the certificate to find.
    private const double PriceRoundOff = 1e-5;

    private readonly Reduction sized;

    /// <param name="compiled">The ratio.</param>
    /// <param name="shrinkage">The factor on the length of a barrier form's optimum. Its ray, and so the weights, stay the same.</param>
    public RatioForm(Compiled compiled, double shrinkage = 1)
    {
        sized = Sizing.Apply(compiled.Problem.Mandate.HasFurtherRules ? compiled.Program : WithoutIdleAssets(compiled));
        Homogenisation = new Homogenisation(compiled, sized.Program);
        ConvexProgram cone = Homogenisation.Cone;
        OverCone = compiled.Divisor!.Linear is { } linear
            ? FixDenominator(compiled, cone, linear)
            : AddBarrier(cone, compiled.IsSquared, BarrierForm.Stretched(compiled.Divisor.Barrier!, compiled.IsSquared, shrinkage));
    }

    public Homogenisation Homogenisation { get; }

    /// <summary>From the cone to the program that a backend gets.</summary>
    public Reduction OverCone { get; }

    /// <summary>From the ratio to the program that a backend gets.</summary>
    public Reduction Reduction => sized.Then(_ => Homogenisation.Reduction).Then(_ => OverCone);

    private static Reduction FixDenominator(Compiled compiled, ConvexProgram cone, SparseVector denominator)
    {
        // The mean positive coefficient keeps y about as large as the weights.
        (double total, int count) = (0, 0);
        foreach (double coefficient in denominator.Values)
        {
            (total, count) = coefficient > 0 ? (total + coefficient, count + 1) : (total, count);
        }

        double level = count > 0 ? total / count : Vectors.MaxMagnitude(denominator.Values) is > 0 and var size ? size : 1;
        return new Reduction(
            cone.With(rows: [.. cone.Rows, Row.Linear("objective", denominator, level, level)]),
            start => denominator.Dot(start) is > 0 and var value ? Vectors.Scaled(start, level / value) : start,
            solution => solution with
            {
                Multipliers = solution.Multipliers is not [.. var others, var price] ? []
                    : denominator.Indices is [int helper] && helper >= compiled.AssetCount
                    ? Matched(others, -price * level, compiled.Degree * cone.Objective.Value(solution.Point))
                    : others,
            });
    }

    // By Euler's theorem the denominator's price times its level is the numerator times its degree. The rounding of the value of a row with
    // a large multiplier spoils that, and the whole error would fall on a denominator that is one helper variable.
    private static double[] Matched(double[] multipliers, double found, double wanted) =>
        Math.Abs(found - wanted) < PriceRoundOff * wanted ? Vectors.Scaled(multipliers, wanted / found) : multipliers;

    private static Reduction AddBarrier(ConvexProgram cone, bool isSquared, Term barrier)
    {
        Reduction form = BarrierForm.Apply(cone, isSquared, barrier);
        double[] Rescaled(double[] start) => Vectors.Scaled(start, BarrierForm.BestScale(cone, isSquared, barrier, start));
        return new Reduction(form.Program, start => form.MapStart(Rescaled(start)), form.MapBack);
    }

    // An asset with no risk and no part in the denominator leaves the ratio as it is, however much is held. It gets no weight.
    private static ConvexProgram WithoutIdleAssets(Compiled compiled)
    {
        (ConvexProgram program, Divisor divisor) = (compiled.Program, compiled.Divisor!);
        int[] riskless = program.Objective.Terms is [var risk] && divisor.ReadsOnly(compiled.AssetCount)
            ? Riskless.Among(risk.Function.Spread)
            : [];
        if (riskless.Length == 0)
        {
            return program;
        }

        (double[] lower, double[] upper, double[] slopes) = ([.. program.Lower], [.. program.Upper], new double[program.VariableCount]);
        program.Objective.Linear.AddTo(slopes, 1);
        foreach (int asset in riskless.Where(asset => !divisor.Reads(asset) && slopes[asset] == 0))
        {
            (lower[asset], upper[asset]) = (0, 0);
        }

        return program.WithBounds(lower, upper);
    }
}
