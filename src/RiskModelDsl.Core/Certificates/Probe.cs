using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Certificates;

/// <summary>
/// The point under test. It remembers the last product that the checks asked for, since several ask for the same one.
/// No backend has access to it, so no number here comes from a backend's iteration.
/// </summary>
internal sealed class Probe
{
    // Multiples of the length that the constraints ask for. Up to the first a point may set its own unit, and up to the second its
    // round-off is allowed for.
    private const double OrdinaryLeverage = 10;
    private const double MostLeverage = 1e4;

    // A point shorter than this is the origin.
    private const double LeastLength = 1e-12;

    // The share of the mean risk that the round-off of a point puts into a riskless one.
    private const double LeastRiskShare = 1e-3;

    private (SymmetricOperator Matrix, double[] Argument, double[] Product)? last;

    /// <param name="point">The point.</param>
    /// <param name="program">The program whose optimum it is meant to be, if any.</param>
    public Probe(double[] point, ConvexProgram? program = null)
    {
        Point = point;
        double length = Vectors.SumOfMagnitudes(point);
        Length = length < LeastLength ? 1 : length;
        double reach = program is null || Length <= OrdinaryLeverage ? double.PositiveInfinity : Reach(program);
        Size = Math.Min(Length, reach);
        Unit = Math.Min(Size, Math.Max(reach * OrdinaryLeverage / MostLeverage, RoundOff.Share * Length));
    }

    public double[] Point { get; }

    /// <summary>Σ|x|; 1 at the origin.</summary>
    public double Length { get; }

    /// <summary>
    /// What round-off is in proportion to. It is the length, up to the program's <see cref="Reach"/>: beside a weight that diverged
    /// along a riskless direction, any error in the others would look like round-off.
    /// </summary>
    public double Size { get; }

    /// <summary>
    /// What distances are measured against. A backend chooses the length, so beyond an ordinary leverage it adds only its round-off.
    /// </summary>
    public double Unit { get; }

    /// <summary>The fraction of the point's length that counts toward the round-off allowance.</summary>
    public double Credit => Size / Length;

    /// <summary>A variable below this counts as 0.</summary>
    public double Negligible => RoundOff.OfSolve * Size;

    /// <summary>A length far beyond the one that the constraints ask for.</summary>
    public static double Reach(ConvexProgram program)
    {
        double demanded = 1 + Sizing.Demanded(program) + program.Terms.Sum(term => Vectors.SumOfMagnitudes(term.Center));
        for (int i = 0; i < program.VariableCount; i++)
        {
            demanded += Sizing.Distance(program.Lower[i], program.Upper[i]);
        }

        return MostLeverage * demanded;
    }

    /// <summary>Σu. Do not write to it.</summary>
    public double[] Product(SymmetricOperator matrix, ReadOnlySpan<double> u)
    {
        if (last is not { } known || known.Matrix != matrix || !(u == known.Argument || u.SequenceEqual(known.Argument)))
        {
            last = known = (matrix, u == Point ? Point : u.ToArray(), matrix.Apply(u));
        }

        return known.Product;
    }

    /// <summary>Σ spreadᵢ|uᵢ|: the risk of u if nothing diversified. It stays above 0 where u is 0 or riskless.</summary>
    public double Undiversified(ReadOnlySpan<double> spread, ReadOnlySpan<double> u) =>
        Vectors.DotOfMagnitudes(spread, u) + (LeastRiskShare * Size * Vectors.Sum(spread) / spread.Length);
}
