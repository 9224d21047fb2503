using RiskModelDsl.Numerics;

namespace RiskModelDsl.Expressions;

/// <summary>One argument of a <see cref="Combination"/>, with a row of coefficients on it for each element.</summary>
internal readonly record struct Part(Expression Argument, SparseVector[] Rows);

/// <summary>A vector each of whose elements reads at most one variable of a block, and no two the same one.</summary>
/// <param name="Block">The block.</param>
/// <param name="Indices">Each element's variable; −1 where it is constant.</param>
/// <param name="Slopes">Each element's coefficient.</param>
/// <param name="Constants">Each element's constant.</param>
internal sealed record Diagonal(VariableBlock Block, int[] Indices, double[] Slopes, double[] Constants)
{
    /// <summary>Whether it is all the weights, in their order, plus constants.</summary>
    public bool IsShiftOfWeights { get; } =
        Block.IsWeights && Vectors.AllEqual(Slopes, 1) && Indices.AsSpan().SequenceEqual(Vectors.Range(Block.Length));

    /// <summary>For such a shift, the weights at which it is 0; null if they are all 0.</summary>
    public double[]? Origin =>
        IsShiftOfWeights && Constants.AsSpan().ContainsAnyExcept(0.0) ? Array.ConvertAll(Constants, constant => 0 - constant) : null;

    public static Diagonal? Of(Expression expression) => expression switch
    {
        VariableBlock block => block.Identity,
        Combination combination => combination.Diagonal,
        _ => null,
    };
}

/// <summary>
/// Constants plus linear maps of other nodes, none of which is a combination itself. Over blocks alone it is an affine expression.
/// <see cref="Algebra"/> makes them.
/// </summary>
internal sealed class Combination : Expression
{
    private readonly Lazy<Diagonal?> diagonal;
    private Sign? sign;

    public Combination(Labels? labels, Part[] parts, double[] constants)
        : base(labels, Array.ConvertAll(parts, part => part.Argument))
    {
        (Parts, Constants, diagonal) = (parts, constants, new(FindDiagonal));
    }

    public IReadOnlyList<Part> Parts { get; }

    /// <summary>Do not write to them.</summary>
    public double[] Constants { get; }

    public Diagonal? Diagonal => diagonal.Value;

    public override Curvature OwnCurvature => Curvature.Affine;

    public override Sign Sign => sign ??= (IsBounded(-1) ? Sign.NonNegative : 0) | (IsBounded(1) ? Sign.NonPositive : 0);

    /// <summary>A vector argument has the least of its coefficients for a weight.</summary>
    public override IEnumerable<(double Weight, Expression Node)> Terms =>
        Parts.Select(part => (Vectors.Min(part.Rows[0].Values), part.Argument));

    public override Monotonicity MonotonicityIn(int argument) =>
        (Array.TrueForAll(Parts[argument].Rows, row => Vectors.Min(row.Values) >= 0) ? Monotonicity.Increasing : 0)
        | (Array.TrueForAll(Parts[argument].Rows, row => Vectors.Max(row.Values) <= 0) ? Monotonicity.Decreasing : 0);

    public override double[] Evaluate(Valuation at)
    {
        double[] values = [.. Constants];
        for (int k = 0; k < Parts.Count; k++)
        {
            (Expression argument, SparseVector[] rows) = Parts[k];
            double[] inner = argument.Evaluate(at);
            for (int j = 0; j < rows.Length; j++)
            {
                values[j] += rows[j].Dot(inner);
            }
        }

        return values;
    }

    // A part counts by its largest coefficient and not by their sum, so that a long row is held as tightly as a short one.
    public override double[] Units(Valuation at)
    {
        double[] units = new double[Length];
        for (int k = 0; k < Parts.Count; k++)
        {
            (Expression argument, SparseVector[] rows) = Parts[k];
            (double shared, double[]? inner) = argument is VariableBlock block ? (block.Unit(at), null) : (0.0, argument.Units(at));
            for (int j = 0; j < rows.Length; j++)
            {
                units[j] += inner is null ? shared * Vectors.MaxMagnitude(rows[j].Values) : Largest(rows[j], inner);
            }
        }

        return units;
    }

    private static double Largest(SparseVector row, double[] units)
    {
        double largest = 0;
        for (int k = 0; k < row.Count; k++)
        {
            largest = Math.Max(largest, Math.Abs(row.Values[k]) * units[row.Indices[k]]);
        }

        return largest;
    }

    // Interval arithmetic: whether side × each element is at most 0 wherever the arguments may be.
    private bool IsBounded(int side)
    {
        double[] most = Vectors.Scaled(Constants, side);
        foreach ((Expression argument, SparseVector[] rows) in Parts)
        {
            (double[] lower, double[] upper) = argument is VariableBlock block ? block.Range : RangeBySign(argument);
            for (int j = 0; j < rows.Length; j++)
            {
                for (int k = 0; k < rows[j].Count; k++)
                {
                    double slope = side * rows[j].Values[k];
                    most[j] += slope * (slope > 0 ? upper : lower)[rows[j].Indices[k]];
                }
            }
        }

        return Vectors.Max(most) <= 0;
    }

    private static (double[], double[]) RangeBySign(Expression argument) => (
        Vectors.Filled(argument.Length, argument.Sign.HasFlag(Sign.NonNegative) ? 0 : double.NegativeInfinity),
        Vectors.Filled(argument.Length, argument.Sign.HasFlag(Sign.NonPositive) ? 0 : double.PositiveInfinity));

    private Diagonal? FindDiagonal()
    {
        if (Parts is not [(VariableBlock block, var rows)] || Array.Exists(rows, row => row.Count > 1))
        {
            return null;
        }

        int[] indices = Array.ConvertAll(rows, row => row.Count == 0 ? -1 : row.Indices[0]);
        HashSet<int> seen = [];
        return Array.TrueForAll(indices, index => index < 0 || seen.Add(index))
            ? new(block, indices, Array.ConvertAll(rows, row => row.Count == 0 ? 0 : row.Values[0]), Constants)
            : null;
    }
}

/// <summary>A long sum that many elements read. It stays one node, where writing it into each would take n² numbers.</summary>
internal class Shared(Expression number) : ScalarExpression(number)
{
    public override Curvature OwnCurvature => Curvature.Affine;

    public override Sign Sign => number.Sign;

    public override Monotonicity MonotonicityIn(int argument) => Monotonicity.Increasing;

    public override double Value(Valuation at) => number.ValueAt(at);

    public override double Unit(Valuation at) => number.Units(at)[0];
}
