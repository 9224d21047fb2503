using System.Numerics.Tensors;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Programs;

/// <summary>
/// Weight · f(z − center), where z is the run of variables that begins at <see cref="Start"/>.
/// With a <see cref="ScaleVariable"/> t it is the perspective, Weight · t · f(z/t − center).
/// </summary>
public sealed class Term
{
    private readonly double[]? center;

    internal Term(ConvexFunction function, double weight = 1, int start = 0, double[]? center = null)
        : this(function, weight, start, center, null, null)
    {
    }

    private Term(ConvexFunction function, double weight, int start, double[]? center, int? scaleVariable, Term? origin)
    {
        Function = function;
        Weight = weight;
        Start = start;
        this.center = center;
        ScaleVariable = scaleVariable;
        Origin = origin ?? this;
    }

    /// <summary>The function f.</summary>
    public ConvexFunction Function { get; }

    /// <summary>A positive factor.</summary>
    public double Weight { get; }

    /// <summary>The first of the variables that f reads.</summary>
    public int Start { get; }

    /// <summary>What is subtracted from the variables; empty for 0.</summary>
    public ReadOnlySpan<double> Center => center;

    /// <summary>The index of t, if the term is a perspective. Its lower bound is 0.</summary>
    public int? ScaleVariable { get; }

    /// <summary>The number of variables that f reads.</summary>
    public int Dimension => Function.Dimension;

    /// <summary>Whether scaling all variables by s > 0 scales the term by s.</summary>
    internal bool IsHomogeneous => ScaleVariable is not null || (Function.IsHomogeneous && center is null);

    /// <summary>The compiled term that reductions made this one from. A dual vector holds for both.</summary>
    internal Term Origin { get; }

    /// <summary>A new term, with a copy of the centre. A solution's dual vectors for other terms do not hold for it.</summary>
    /// <exception cref="ArgumentException">The weight is not positive, an index is negative, or the centre does not fit.</exception>
    public static Term Of(
        ConvexFunction function, double weight = 1, int start = 0, ReadOnlySpan<double> center = default, int? scaleVariable = null)
    {
        ArgumentNullException.ThrowIfNull(function);
        ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(weight, 0);
        ArgumentOutOfRangeException.ThrowIfNegative(start);
        ArgumentOutOfRangeException.ThrowIfNegative(scaleVariable ?? 0, nameof(scaleVariable));
        return center.IsEmpty || center.Length == function.Dimension
            ? new(function, weight, start, center.IsEmpty ? null : center.ToArray(), scaleVariable, null)
            : throw new ArgumentException("The centre must be empty, or as long as the function's argument.", nameof(center));
    }

    /// <summary>The term's value at a point of the program.</summary>
    public double Value(ReadOnlySpan<double> x) => Weight * Multiplier(x) * Function.Value(Argument(x));

    /// <summary>
    /// aᵀ(z − t·center) as an affine function of the program's variables, with t = 1 if the term is no perspective.
    /// </summary>
    public (SparseVector Coefficients, double Constant) Affine(SparseVector a)
    {
        ArgumentNullException.ThrowIfNull(a);
        (SparseVector shifted, double constant) = (a.Shifted(Start), center is null ? 0 : -a.Dot(center));
        return ScaleVariable is int t ? (shifted.Plus(t, constant), 0) : (shifted, constant);
    }

    /// <summary>
    /// What f is given at x: z/t − center. A homogeneous f is given z − t·center and is not multiplied by t, which also holds at t = 0.
    /// </summary>
    public ReadOnlySpan<double> Argument(ReadOnlySpan<double> x) =>
        center is null && ScaleVariable is null ? x.Slice(Start, Dimension) : Argument(x, new double[Dimension]);

    /// <summary>As <see cref="Argument(ReadOnlySpan{double})"/>, written to a workspace.</summary>
    internal Span<double> Argument(ReadOnlySpan<double> x, Span<double> argument)
    {
        TensorPrimitives.Divide(x.Slice(Start, Dimension), Multiplier(x), argument);
        if (center is not null)
        {
            Vectors.AddScaled(argument, Function.IsHomogeneous && ScaleVariable is int t ? -x[t] : -1, center);
        }

        return argument;
    }

    /// <summary>The factor that stands before f: t for a perspective of a function that is not homogeneous, else 1.</summary>
    internal double Multiplier(ReadOnlySpan<double> x) => ScaleVariable is int t && !Function.IsHomogeneous ? x[t] : 1;

    /// <summary>∂/∂t of t·f(z/t − center), which is f − ∇fᵀz/t; by Euler's theorem −∇fᵀcenter for a homogeneous f.</summary>
    internal double ScaleSlope(ReadOnlySpan<double> x, double value, ReadOnlySpan<double> slope) =>
        !Function.IsHomogeneous ? value - (Vectors.Dot(slope, x.Slice(Start, Dimension)) / Multiplier(x))
        : center is null ? 0
        : -Vectors.Dot(slope, center);

    internal void AddGradient(ReadOnlySpan<double> x, Span<double> gradient)
    {
        ReadOnlySpan<double> argument = Argument(x);
        double[] slope = new double[Dimension];
        Function.Gradient(argument, slope);
        Vectors.AddScaled(gradient.Slice(Start, Dimension), Weight, slope);
        if (ScaleVariable is int t)
        {
            gradient[t] += Weight * ScaleSlope(x, Function.Value(argument), slope);
        }
    }

    internal Term Times(double factor) => new(Function, Weight * factor, Start, center, ScaleVariable, Origin);

    /// <summary>The square of a term whose function is a norm.</summary>
    internal Term Squared() => new(new Quadratic(((Norm)Function).Operator), Weight * Weight, Start, center);

    internal Term InPerspective(int scaleVariable) => IsHomogeneous ? this : new(Function, Weight, Start, center, scaleVariable, Origin);

    /// <summary>The same term over other variables, for a reduction that leaves its dual vector as it is.</summary>
    internal Term Moved(ConvexFunction function, int start, double[]? newCenter, int? scaleVariable) =>
        new(function, Weight, start, newCenter, scaleVariable, Origin);
}
