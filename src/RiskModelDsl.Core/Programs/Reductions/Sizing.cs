using RiskModelDsl.Numerics;

namespace RiskModelDsl.Programs;

/// <summary>
/// Where the rows ask for large variables, such as a budget in money, puts x = s·x′ with a power of two s, so that x′ sums to about 1.
/// Every sum keeps its value, so multipliers and duals need no mapping.
/// </summary>
internal static class Sizing
{
    private const double Large = 64;

    public static Reduction Apply(ConvexProgram program)
    {
        double demanded = Demanded(program);
        if (demanded < Large || program.Integers.Count > 0 || !program.Terms.All(HasDegree))
        {
            return Reduction.None(program);
        }

        double size = Math.ScaleB(1, Math.ILogB(demanded));
        return new Reduction(
            new ConvexProgram(
                Shrunk(program.Objective, size),
                Vectors.Scaled(program.Lower, 1 / size),
                Vectors.Scaled(program.Upper, 1 / size),
                [.. program.Rows.Select(row => new Row(row.Name, Shrunk(row.Body, size), row.Lower, row.Upper))]),
            start => Vectors.Scaled(start, 1 / size),
            solution => solution with { Point = Vectors.Scaled(solution.Point, size) });
    }

    /// <summary>The least Σ|x| that each linear row allows by itself.</summary>
    public static double Demanded(ConvexProgram program)
    {
        double demanded = 0;
        for (int r = 0; r < program.Rows.Count; r++)
        {
            if (program.Rows[r] is { Body.IsLinear: true } row && Distance(row.Lower, row.Upper) is > 0 and var distance
                && Vectors.MaxMagnitude(row.Body.Linear.Values) is > 0 and var coefficient)
            {
                demanded = Math.Max(demanded, distance / coefficient);
            }
        }

        return demanded;
    }

    /// <summary>How far an interval lies from 0.</summary>
    public static double Distance(double lower, double upper) => Math.Max(Math.Max(lower, -upper), 0);

    private static bool HasDegree(Term term) => term.ScaleVariable is null && (term.Function.IsHomogeneous || term.Function is Quadratic);

    private static ConvexSum Shrunk(ConvexSum sum, double size) => new(
        sum.Linear.Times(size),
        sum.Mapped(term => term
            .Moved(term.Function, term.Start, term.Center.IsEmpty ? null : Vectors.Scaled(term.Center, 1 / size), null)
            .Times(term.Function is Quadratic ? size * size : size)),
        sum.Constant);
}
