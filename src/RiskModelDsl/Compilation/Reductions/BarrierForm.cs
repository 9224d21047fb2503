using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Compilation;

/// <summary>
/// Adds a barrier to a program whose objective is a risk, or its square. Over a cone, the least of the sum lies on the ray with the
/// least risk over the barrier's power mean. The multipliers come back in the units of the risk objective alone.
/// </summary>
internal static class BarrierForm
{
    public static Reduction Apply(ConvexProgram program, bool isSquared, Term barrier)
    {
        double unit = UnitOf(program.Objective);
        if (!NeedsEpigraph(isSquared, barrier))
        {
            return new Reduction(
                program.With(program.Objective.Times(1 / unit).Plus(new ConvexSum(barrier))),
                start => start,
                solution => solution.Multipliers.Length == 0
                    ? solution
                    : solution with { Multipliers = Vectors.Scaled(solution.Multipliers, unit) });
        }

        var builder = new ProgramBuilder(program);
        int risk = builder.AddVariables(1, 0);
        builder.Rows.Add(
            new Row("objective", program.Objective.Plus(new ConvexSum(SparseVector.Unit(risk, -unit))), double.NegativeInfinity, 0));
        return new Reduction(
            builder.Build(new ConvexSum(new Term(new Quadratic(FactorOperator.Identity(1)), 0.5, risk), barrier)),
            start => [.. start, Math.Max(program.Objective.Value(start) / unit, 0)],
            solution => solution with
            {
                Point = solution.Point[..risk],
                Multipliers = solution.Multipliers is [.. var others, > 0 and var last] ? Vectors.Scaled(others, 1 / last) : [],
            });
    }

    /// <summary>
    /// A barrier with e^logFactor times this one's slope. That slope is (b/x)^q, so for a large q the factor goes into the budgets.
    /// </summary>
    public static Term Multiplied(Term barrier, double logFactor) => barrier.Function is PowerBarrier { Q: > 1 } steep
        ? new Term(
            new PowerBarrier(Budgets.Of(Vectors.Scaled(steep.Budgets.Values, Math.Exp(logFactor / steep.Q))), steep.Q),
            barrier.Weight,
            barrier.Start)
        : barrier.Times(Math.Exp(logFactor));

    /// <summary>The barrier with which this form's optimum over a cone is longer by the factor.</summary>
    public static Term Stretched(Term barrier, bool isSquared, double factor) =>
        factor == 1 ? barrier : Multiplied(barrier, Math.Log(factor) * LengthPower(isSquared, barrier));

    /// <summary>The power of the optimum's length, over a cone, that is proportional to the barrier's weight.</summary>
    public static double LengthPower(bool isSquared, Term barrier) =>
        ((PowerBarrier)barrier.Function).Q + (isSquared || NeedsEpigraph(isSquared, barrier) ? 1 : 0);

    /// <summary>The λ for which a minimum of this form is one of objective + λ · barrier, given the objective's value there.</summary>
    public static double BarrierPrice(ConvexProgram program, bool isSquared, Term barrier, double objective)
    {
        double unit = UnitOf(program.Objective);
        return NeedsEpigraph(isSquared, barrier) ? unit * unit / objective : unit;
    }

    /// <summary>The multiple of a point of the cone at which this form is least, or 1 if there is none.</summary>
    public static double BestScale(ConvexProgram program, bool isSquared, Term barrier, double[] point)
    {
        var mean = new LogPowerMean((PowerBarrier)barrier.Function);
        bool hasEpigraph = NeedsEpigraph(isSquared, barrier);
        double share = program.Objective.Value(point) / UnitOf(program.Objective);
        double slope = isSquared ? 2 * share : hasEpigraph ? share * share : share;

        // Along the ray, slope · s^degree = (s M)^(1−q).
        double q = mean.Barrier.Q;
        double scale = Math.Exp((((q - 1) * mean.Value(barrier.Argument(point))) - Math.Log(slope)) / LengthPower(isSquared, barrier));
        return scale is > 0 and < double.PositiveInfinity ? scale : 1;
    }

    // Against a risk of degree 1 the scale goes as a ratio to the power 1/q, which overflows as q falls. Squaring the risk tames it.
    private static bool NeedsEpigraph(bool isSquared, Term barrier) => !isSquared && ((PowerBarrier)barrier.Function).Q < 1;

    /// <summary>What this form divides the objective by.</summary>
    public static double UnitOf(ConvexSum objective) => objective.SlopeSize() is > 0 and var size ? size : 1;
}
