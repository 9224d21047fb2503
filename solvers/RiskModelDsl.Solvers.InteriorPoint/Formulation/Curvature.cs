using System.Numerics.Tensors;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>A term's Hessian H, in the form that suits it, and its place in the Newton matrix.</summary>
internal abstract class Curvature
{
    private readonly double[] scaleColumn = [];

    protected Curvature(Term term, KktMatrix matrix)
    {
        Term = term;
        Matrix = matrix;
        if (term.ScaleVariable is int t)
        {
            scaleColumn = new double[term.Dimension];
            matrix.Links.Add(Link.Over(t, term.Start, scaleColumn));
            matrix.Border.Add(t);
        }
    }

    protected Term Term { get; }

    protected KktMatrix Matrix { get; }

    protected double Weight { get; private set; }

    public static Curvature Of(SymmetricOperator sigma, Term term, KktMatrix matrix) => sigma switch
    {
        FactorOperator factors when 3 * factors.FactorCount < factors.Dimension || AreLessWork(factors, matrix) =>
            new FactorCurvature(factors, term, matrix),
        { LowRank: { } factors } when AreLessWork(factors, matrix) => new FactorCurvature(factors, term, matrix),
        DowndatedOperator signed when 3 * signed.FactorCount < signed.Dimension => new DowndatedCurvature(signed, term, matrix),
        { Dimension: 1 } => new DiagonalCurvature([sigma.Diagonal[0]], term, matrix),
        _ => new DenseCurvature(sigma, term, matrix),
    };

    /// <summary>Puts weight · H into the matrix. A perspective reads dz − ray · dt, so it adds [H, −H ray; −rayᵀH, rayᵀH ray].</summary>
    public void Load(double weight, ReadOnlySpan<double> ray)
    {
        Weight = weight;
        LoadOwnBlock();
        if (Term.ScaleVariable is int t && !ray.IsEmpty)
        {
            Apply(ray, scaleColumn);
            Vectors.Scale(scaleColumn, -weight);
            Matrix.Diagonal[t] -= Vectors.Dot(scaleColumn, ray);
        }
    }

    protected abstract void Apply(ReadOnlySpan<double> vector, Span<double> product);

    protected virtual void LoadOwnBlock()
    {
    }

    protected Span<double> Own(Span<double> all) => all.Slice(Term.Start, Term.Dimension);

    // The Gram matrix of the factors, and Cholesky's on them and the long rows, against Cholesky's on the variables.
    private static bool AreLessWork(FactorOperator factors, KktMatrix matrix)
    {
        (double n, double k, double retained) = (factors.Dimension, factors.FactorCount, factors.FactorCount + matrix.LongRows);
        return matrix.CoreSize == 0 && k > Tiers.MostPivotedFactors && (3 * n * k * k) + (retained * retained * retained) < n * n * n;
    }
}

/// <summary>A diagonal, whose entries the owner of the array may change.</summary>
internal sealed class DiagonalCurvature(double[] diagonal, Term term, KktMatrix matrix) : Curvature(term, matrix)
{
    protected override void Apply(ReadOnlySpan<double> vector, Span<double> product) =>
        TensorPrimitives.Multiply(diagonal, vector, product);

    protected override void LoadOwnBlock() => Vectors.AddScaled(Own(Matrix.Diagonal), Weight, diagonal);
}

/// <summary>UᵀU + D, with a node of the border for each factor.</summary>
internal class FactorCurvature(FactorOperator sigma, Term term, KktMatrix matrix) : Curvature(term, matrix)
{
    // Where D is 0 the pivots would otherwise be so small that the factors' own diagonal is lost in rounding.
    private const double LeastSpecificShare = 1e-13;
    private readonly FactorNodes nodes = FactorNodes.Of(matrix, sigma, term.Start);

    protected override void Apply(ReadOnlySpan<double> vector, Span<double> product) => sigma.Apply(vector, product);

    protected override void LoadOwnBlock()
    {
        Vectors.AddScaled(Own(Matrix.Diagonal), Weight, sigma.Specific);
        Vectors.AddScaled(Own(Matrix.Regularization), LeastSpecificShare * Weight, sigma.Diagonal);
        nodes.SetWeight(this, Weight);
    }
}

/// <summary>The same less VᵀV.</summary>
internal sealed class DowndatedCurvature(DowndatedOperator sigma, Term term, KktMatrix matrix) : FactorCurvature(sigma.Whole, term, matrix)
{
    private readonly FactorNodes removed = FactorNodes.Removed(matrix, sigma.Removed, term.Start);

    protected override void Apply(ReadOnlySpan<double> vector, Span<double> product) => sigma.Apply(vector, product);

    protected override void LoadOwnBlock()
    {
        base.LoadOwnBlock();
        removed.SetWeight(this, Weight);
    }
}

/// <summary>A Hessian that makes its variables part of the dense core.</summary>
internal abstract class CoreCurvature : Curvature, IDenseBlock
{
    private readonly double[] work;

    protected CoreCurvature(Term term, KktMatrix matrix)
        : base(term, matrix)
    {
        work = new double[term.Dimension];
        matrix.ExtendCore(term.Start + term.Dimension);
        matrix.Blocks.Add(this);
    }

    public abstract void AddTo(Matrix target);

    public void AddProduct(ReadOnlySpan<double> vector, Span<double> product)
    {
        Apply(vector.Slice(Term.Start, Term.Dimension), work);
        Vectors.AddScaled(Own(product), Weight, work);
    }
}

/// <summary>A fixed operator, added entry by entry.</summary>
internal sealed class DenseCurvature(SymmetricOperator sigma, Term term, KktMatrix matrix) : CoreCurvature(term, matrix)
{
    public override void AddTo(Matrix target) => sigma.AddTo(target, Term.Start, Weight);

    protected override void Apply(ReadOnlySpan<double> vector, Span<double> product) => sigma.Apply(vector, product);
}

/// <summary>A full Hessian, row after row, whose entries the owner of the array may change.</summary>
internal sealed class GeneralCurvature(double[] entries, Term term, KktMatrix matrix) : CoreCurvature(term, matrix)
{
    public override void AddTo(Matrix target)
    {
        for (int i = 0; i < Term.Dimension; i++)
        {
            Vectors.AddScaled(target.Row(Term.Start + i).Slice(Term.Start, i + 1), Weight, Row(i)[..(i + 1)]);
        }
    }

    protected override void Apply(ReadOnlySpan<double> vector, Span<double> product)
    {
        for (int i = 0; i < Term.Dimension; i++)
        {
            product[i] = Vectors.Dot(Row(i), vector);
        }
    }

    private ReadOnlySpan<double> Row(int i) => entries.AsSpan(i * Term.Dimension, Term.Dimension);
}
