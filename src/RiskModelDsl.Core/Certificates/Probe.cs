using RiskModelDsl.Numerics;

namespace RiskModelDsl.Certificates;

/// <summary>
/// The point under test. It remembers the last product that the checks asked for, since several ask for the same one.
/// No backend has access to it, so no number here comes from a backend's iteration.
/// </summary>
internal sealed class Probe
{
    private (SymmetricOperator Matrix, double[] Argument, double[] Product)? last;

    public Probe(double[] point)
    {
        Point = point;
        double size = Vectors.SumOfMagnitudes(point);
        Size = size < 1e-12 ? 1 : size;
    }

    public double[] Point { get; }

    /// <summary>Σ|x|, against which distances are measured; 1 at the origin.</summary>
    public double Size { get; }

    /// <summary>A variable below this counts as 0.</summary>
    public double Negligible => 1e-13 * Size;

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
        Vectors.DotOfMagnitudes(spread, u) + (1e-3 * Size * Vectors.Sum(spread) / spread.Length);
}
