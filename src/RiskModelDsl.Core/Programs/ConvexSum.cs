using RiskModelDsl.Numerics;

namespace RiskModelDsl.Programs;

/// <summary>A constant, plus a linear function, plus weighted convex terms.</summary>
public sealed class ConvexSum
{
    internal ConvexSum(SparseVector linear, IReadOnlyList<Term>? terms = null, double constant = 0)
    {
        Linear = linear;
        Terms = terms ?? [];
        Constant = constant;
    }

    internal ConvexSum(params Term[] terms)
        : this(SparseVector.Empty, terms)
    {
    }

    /// <summary>The constant part.</summary>
    public double Constant { get; }

    /// <summary>The coefficients of the linear part.</summary>
    public SparseVector Linear { get; }

    /// <summary>The parts that are not linear.</summary>
    public IReadOnlyList<Term> Terms { get; }

    /// <summary>Whether there are no terms.</summary>
    public bool IsLinear => Terms.Count == 0;

    internal static ConvexSum Zero { get; } = new();

    /// <summary>The sum of these parts. To use it in a program, give it to a <see cref="ProgramBuilder"/>.</summary>
    public static ConvexSum Of(SparseVector linear, IEnumerable<Term>? terms = null, double constant = 0)
    {
        ArgumentNullException.ThrowIfNull(linear);
        return new(linear, terms?.ToArray(), constant);
    }

    /// <summary>The value at a point; +∞ or NaN outside the domain.</summary>
    public double Value(ReadOnlySpan<double> x)
    {
        double value = Constant + Linear.Dot(x);
        for (int k = 0; k < Terms.Count; k++)
        {
            value += Terms[k].Value(x);
        }

        return value;
    }

    /// <summary>The gradient at a point, with one entry for each variable. At a kink it is some subgradient.</summary>
    public double[] Gradient(ReadOnlySpan<double> x)
    {
        double[] gradient = new double[x.Length];
        Linear.AddTo(gradient, 1);
        foreach (Term term in Terms)
        {
            term.AddGradient(x, gradient);
        }

        return gradient;
    }

    /// <summary>
    /// The order of magnitude of the slopes where the variables sum to 1, judged from the data alone. Unlike a gradient it does not vanish
    /// at a minimum, so it can give a stopping test its scale. It is 0 for a constant.
    /// </summary>
    public double SlopeSize()
    {
        double size = Vectors.MaxMagnitude(Linear.Values);
        for (int k = 0; k < Terms.Count; k++)
        {
            size = Math.Max(size, Terms[k].Weight * Terms[k].Function.SlopeSize());
        }

        return size;
    }

    internal ConvexSum Plus(ConvexSum other) => new(Linear.Plus(other.Linear), [.. Terms, .. other.Terms], Constant + other.Constant);

    /// <summary>The factor may be negative only where the sum is linear.</summary>
    internal ConvexSum Times(double factor) => factor switch
    {
        1 => this,
        0 => Zero,
        _ => new(Linear.Times(factor), Mapped(term => term.Times(factor)), Constant * factor),
    };

    internal Term[] Mapped(Func<Term, Term> map)
    {
        var mapped = new Term[Terms.Count];
        for (int k = 0; k < mapped.Length; k++)
        {
            mapped[k] = map(Terms[k]);
        }

        return mapped;
    }
}
