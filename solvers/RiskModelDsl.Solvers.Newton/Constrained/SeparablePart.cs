using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.Constrained;

/// <summary>φ(x) = Σ φᵢ(xᵢ), the objective's separable terms. They are never approximated, which is why any q will do.</summary>
internal sealed class SeparablePart
{
    /// <summary>Stands for 0 where a slope would be infinite.</summary>
    public const double Floor = 1e-100;

    // Sums and squares of slopes must stay finite.
    private const double Steepest = 1e140;

    private readonly Term[] terms;
    private readonly Term[] cusped;
    private readonly bool[] needsPositive;
    private readonly double[] argument;
    private readonly double[] derivatives;

    public SeparablePart(ConvexProgram program)
    {
        terms = [.. program.Objective.Terms.Where(term => term.Function is SeparableFunction)];
        cusped = Array.FindAll(terms, Cusps.MayBeIn);
        Length = terms.Length == 0 ? 0 : terms.Max(term => term.Start + term.Dimension);
        (needsPositive, argument, derivatives) = (new bool[Length], new double[Length], new double[Length]);
        (Slopes, Curvatures) = (new double[Length], new double[Length]);
        foreach (Term term in terms)
        {
            for (int i = 0; i < term.Dimension; i++)
            {
                needsPositive[term.Start + i] |= term.Center.IsEmpty && ((SeparableFunction)term.Function).NeedsPositive(i);
            }
        }
    }

    /// <summary>The number of leading variables that φ reads.</summary>
    public int Length { get; }

    public bool MayHaveCusps => cusped.Length > 0;

    /// <summary>The only term, if it is the plain logarithmic barrier on the leading variables. Its proximal point has a formula.</summary>
    public Term? LoneLogarithm => terms is [{ Function: PowerBarrier { Q: 1 }, Start: 0, Center.IsEmpty: true } term] ? term : null;

    /// <summary>φ′ at the point last given to <see cref="Differentiate"/>.</summary>
    public double[] Slopes { get; }

    /// <summary>φ″ at the same point.</summary>
    public double[] Curvatures { get; }

    public bool NeedsPositive(int variable) => variable < Length && needsPositive[variable];

    /// <summary>The lower bounds, with <see cref="Floor"/> in place of 0 where φ needs it.</summary>
    public double[] Floored(double[] lower, double[] upper)
    {
        double[] floored = [.. lower];
        for (int i = 0; i < Length; i++)
        {
            floored[i] = needsPositive[i] && lower[i] < Floor && upper[i] >= Floor ? Floor : lower[i];
        }

        return floored;
    }

    public double Value(ReadOnlySpan<double> x)
    {
        double value = 0;
        foreach (Term term in terms)
        {
            value += term.Weight * term.Function.Value(Argument(term, x));
        }

        return value;
    }

    public void Differentiate(ReadOnlySpan<double> x)
    {
        Array.Clear(Slopes);
        Array.Clear(Curvatures);
        foreach (Term term in terms)
        {
            ReadOnlySpan<double> u = Argument(term, x);
            Span<double> part = derivatives.AsSpan(0, term.Dimension);
            term.Function.Gradient(u, part);
            Accumulate(Slopes, term, part);
            ((SeparableFunction)term.Function).Curvature(u, part);
            Accumulate(Curvatures, term, part);
        }
    }

    /// <summary>Of the slopes within round-off of x, the point last differentiated, those nearest the ones wanted.</summary>
    public double[] SlopesNearest(ReadOnlySpan<double> x, ReadOnlySpan<double> wanted)
    {
        if (!MayHaveCusps)
        {
            return Slopes;
        }

        double[] excess = new double[Length];
        Vectors.Combine(Slopes, -1, wanted[..Length], excess);
        double[] left = [.. excess];
        foreach (Term term in cusped)
        {
            Cusps.Absorb(term, Argument(term, x), term.Weight, left);
        }

        Vectors.AddScaled(left, -1, excess);
        Vectors.AddScaled(left, 1, Slopes);
        return left;
    }

    private static void Accumulate(double[] sums, Term term, Span<double> part)
    {
        if (Vectors.MaxMagnitude(part) > Steepest)
        {
            System.Numerics.Tensors.TensorPrimitives.Clamp(part, -Steepest, Steepest, part);
        }

        Vectors.AddScaled(sums.AsSpan(term.Start, term.Dimension), term.Weight, part);
    }

    private Span<double> Argument(Term term, ReadOnlySpan<double> x)
    {
        Span<double> u = term.Argument(x, argument.AsSpan(0, term.Dimension));
        for (int i = Vectors.Min(u) < Floor ? 0 : u.Length; i < u.Length; i++)
        {
            u[i] = u[i] < Floor && needsPositive[term.Start + i] ? Floor : u[i];
        }

        return u;
    }
}
