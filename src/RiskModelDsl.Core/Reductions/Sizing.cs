using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Reductions;

/// <summary>
/// Where the variables are far from unit size, as under a budget in money, puts x = s·x′ with a power of two s, so that x′ sums to
/// about 1. Every sum keeps its value, so multipliers and duals need no mapping.
/// </summary>
internal static class Sizing
{
    private const double Large = 64;

    public static Reduction Apply(ConvexProgram program)
    {
        double demanded = Demanded(program);
        bool isInMoney = demanded is >= Large and < double.PositiveInfinity || (program.KnownSize > 0 && demanded < 1 / Large);
        return isInMoney && program.Integers.Count == 0
            ? Apply(program, Vectors.Filled(program.VariableCount, UnitNear(demanded)))
            : Reduction.None(program);
    }

    /// <summary>Puts x = units ∘ x′. The variables of one term must share their unit.</summary>
    public static Reduction Apply(ConvexProgram program, double[] units)
    {
        double[] inverses = Array.ConvertAll(units, unit => 1 / unit);
        return new Reduction(
            new ConvexProgram(
                Resizing.Of(program.Objective, i => units[i]),
                Vectors.Product(program.Lower, inverses),
                Vectors.Product(program.Upper, inverses),
                [.. program.Rows.Select(row => new Row(row.Name, Resizing.Of(row.Body, i => units[i]), row.Lower, row.Upper))],
                program.Integers),
            start => Vectors.Product(start, inverses),
            solution => solution with { Point = Vectors.Product(solution.Point, units) });
    }

    /// <summary>The power of two at or below a size. Such a unit changes no digit.</summary>
    public static double UnitNear(double size) => Math.ScaleB(1, Math.ILogB(size));

    /// <summary>The least Σ|x| that each linear row allows by itself, or the program's known size if that is more.</summary>
    public static double Demanded(ConvexProgram program)
    {
        double demanded = program.KnownSize;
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
}
