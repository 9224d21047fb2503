using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>
/// A norm ‖Gu‖, replaced by a variable τ with (τ, Gu) in the second-order cone. G is the root of Σ over <see cref="Unit"/>, so that
/// τ is about as large as u. Its part of the Newton matrix is always a·(GᵀG − e_τe_τᵀ) + b·vvᵀ, with Σ itself standing for GᵀG.
/// </summary>
internal sealed class NormTerm
{
    private readonly FactorOperator root;
    private readonly KktMatrix matrix;
    private readonly Curvature curvature;
    private readonly double[] work;
    private readonly double[] direction;

    public NormTerm(Term term, int row, int height, KktMatrix matrix)
    {
        SymmetricOperator sigma = ((Norm)term.Function).Operator;
        (Term, Row, Height, this.matrix) = (term, row, height, matrix);
        root = sigma.AsFactors();
        Unit = Vectors.Sum(sigma.RootDiagonal) is > 0 and var total ? total / term.Dimension : 1;
        curvature = Curvature.Of(sigma, term, matrix);
        work = new double[term.Dimension];
        int[] helpers = term.ScaleVariable is int t ? [t, height] : [height];
        direction = new double[term.Dimension + helpers.Length];
        Node = matrix.AddBorderNode();
        matrix.Links.Add(Link.Over(Node, term.Start, direction, helpers));
        matrix.Border.Add(height);
    }

    public Term Term { get; }

    /// <summary>The node of the row in which the norm stands, or that of the objective.</summary>
    public int Row { get; }

    /// <summary>The index of τ.</summary>
    public int Height { get; }

    /// <summary>The node of the rank-one term.</summary>
    public int Node { get; }

    public double Unit { get; }

    /// <summary>The coefficient of τ.</summary>
    public double Cost => Term.Weight * Unit;

    /// <summary>The length of (τ, Gu).</summary>
    public int ConeLength => 1 + root.RootLength;

    /// <summary>Writes (τ, Gu) at a point.</summary>
    public void Image(ReadOnlySpan<double> x, Span<double> image) => Map(Term.Argument(x, work), x[Height], image);

    /// <summary>Writes the change of (τ, Gu) along a step.</summary>
    public void ImageOfStep(ReadOnlySpan<double> step, Span<double> image) =>
        Map(Term.ScaleVariable is null ? step.Slice(Term.Start, Term.Dimension) : Term.Argument(step, work), step[Height], image);

    /// <summary>Adds factor times the transpose of that map, applied to a vector of the cone's space.</summary>
    public void AddTransposed(ReadOnlySpan<double> vector, double factor, Span<double> target)
    {
        double scaleEntry = Transpose(vector, work);
        Vectors.AddScaled(target.Slice(Term.Start, Term.Dimension), factor, work);
        target[Height] += factor * vector[0];
        if (Term.ScaleVariable is int t)
        {
            target[t] += factor * scaleEntry;
        }
    }

    /// <summary>Loads −a·J + b·vvᵀ, seen through the map, where J = diag(1, −I).</summary>
    public void LoadCurvature(double a, double b, ReadOnlySpan<double> v)
    {
        curvature.Load(a / (Unit * Unit), Term.Center);
        matrix.Diagonal[Height] -= a;
        double scaleEntry = Transpose(v, direction.AsSpan(0, Term.Dimension));
        direction[Term.Dimension] = scaleEntry;
        direction[^1] = v[0];
        matrix.SetWeight(Node, b);
    }

    private void Map(ReadOnlySpan<double> u, double height, Span<double> image)
    {
        image[0] = height;
        root.ApplyRoot(u, image[1..]);
        Vectors.Scale(image[1..], 1 / Unit);
    }

    // Returns the entry of the scale variable.
    private double Transpose(ReadOnlySpan<double> vector, Span<double> result)
    {
        root.ApplyRootTransposed(vector[1..], result);
        Vectors.Scale(result, 1 / Unit);
        return Term.Center.IsEmpty ? 0 : -Vectors.Dot(result, Term.Center);
    }
}
