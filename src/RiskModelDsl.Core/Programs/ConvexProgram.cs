namespace RiskModelDsl.Programs;

/// <summary>
/// What a backend solves: minimise a convex sum, subject to bounds and rows, with some variables perhaps integer.
/// The bounds include the domain of every term that is defined for non-negative arguments only.
/// </summary>
public sealed class ConvexProgram
{
    private readonly double[] lower;
    private readonly double[] upper;

    internal ConvexProgram(
        ConvexSum objective, double[] lower, double[] upper, IReadOnlyList<Row> rows, IReadOnlyList<int>? integers = null)
    {
        Objective = objective;
        this.lower = lower;
        this.upper = upper;
        Rows = rows;
        Integers = integers ?? [];
    }

    /// <summary>The number of variables.</summary>
    public int VariableCount => lower.Length;

    /// <summary>What is minimised.</summary>
    public ConvexSum Objective { get; }

    /// <summary>Each variable's lower bound, or −∞.</summary>
    public ReadOnlySpan<double> Lower => lower;

    /// <summary>Each variable's upper bound, or +∞.</summary>
    public ReadOnlySpan<double> Upper => upper;

    /// <summary>The constraints other than bounds.</summary>
    public IReadOnlyList<Row> Rows { get; }

    /// <summary>The variables that must be whole numbers.</summary>
    public IReadOnlyList<int> Integers { get; }

    /// <summary>About what the variables sum to where a budget in money says so, even if its row was left out; else 0.</summary>
    internal double KnownSize { get; init; }

    /// <summary>The terms of the objective, then those of each row.</summary>
    public IEnumerable<Term> Terms => Objective.Terms.Concat(Rows.SelectMany(row => row.Body.Terms));

    /// <summary>The program in a few readable lines.</summary>
    public override string ToString() => ProgramText.Describe(this);

    internal ConvexProgram With(ConvexSum? objective = null, IReadOnlyList<Row>? rows = null) =>
        new(objective ?? Objective, lower, upper, rows ?? Rows, Integers) { KnownSize = KnownSize };

    internal ConvexProgram OfSize(double size) => new(Objective, lower, upper, Rows, Integers) { KnownSize = size };

    /// <summary>The program with every variable kept within this distance of its allowed value that is nearest to 0.</summary>
    internal ConvexProgram Boxed(double reach) => WithBounds(
        [.. lower.Select((bound, i) => Math.Max(bound, Math.Min(upper[i], 0) - reach))],
        [.. upper.Select((bound, i) => Math.Min(bound, Math.Max(lower[i], 0) + reach))]);

    internal ConvexProgram WithBounds(double[] newLower, double[] newUpper) =>
        new(Objective, newLower, newUpper, Rows, Integers) { KnownSize = KnownSize };
}
