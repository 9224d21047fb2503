using RiskModelDsl.Numerics;

namespace RiskModelDsl.Programs;

/// <summary>Builds a program, from nothing or from a copy of another, whose variables and rows keep their places.</summary>
/// <param name="original">The program whose variables and rows come first.</param>
public sealed class ProgramBuilder(ConvexProgram original)
{
    private readonly List<double> lower = [.. original.Lower];
    private readonly List<double> upper = [.. original.Upper];
    private readonly List<int> integers = [.. original.Integers];

    /// <summary>Starts with no variables and no rows.</summary>
    public ProgramBuilder()
        : this(new ConvexProgram(ConvexSum.Zero, [], [], []))
    {
    }

    /// <summary>The number of variables so far.</summary>
    public int VariableCount => lower.Count;

    internal ConvexProgram Original => original;

    internal List<Row> Rows { get; } = [.. original.Rows];

    /// <summary>Adds continuous variables, and returns the index of the first.</summary>
    public int AddVariables(int count, double lowerBound = double.NegativeInfinity, double upperBound = double.PositiveInfinity)
    {
        lower.AddRange(Enumerable.Repeat(lowerBound, count));
        upper.AddRange(Enumerable.Repeat(upperBound, count));
        return lower.Count - count;
    }

    /// <summary>Adds variables that are 0 or 1, and returns the index of the first.</summary>
    public int AddBinaries(int count)
    {
        integers.AddRange(Enumerable.Range(lower.Count, count));
        return AddVariables(count, 0, 1);
    }

    /// <summary>Adds a linear row, and returns its index.</summary>
    public int AddRow(string name, SparseVector coefficients, double lowerBound, double upperBound = double.PositiveInfinity) =>
        AddRow(name, ConvexSum.Of(coefficients), lowerBound, upperBound);

    /// <summary>Adds any row, and returns its index. The body's constant moves to the bounds.</summary>
    /// <exception cref="ArgumentException">A body that is not linear has a lower bound, which would not be convex.</exception>
    public int AddRow(string name, ConvexSum body, double lowerBound, double upperBound = double.PositiveInfinity)
    {
        ArgumentNullException.ThrowIfNull(body);
        Rows.Add(body.IsLinear || double.IsNegativeInfinity(lowerBound)
            ? new Row(name, body, lowerBound, upperBound)
            : throw new ArgumentException($"The row '{name}' is not linear, so it can have an upper bound only.", nameof(lowerBound)));
        return Rows.Count - 1;
    }

    /// <summary>Narrows a variable's bounds, and never widens them. Bounds that cross make the program infeasible.</summary>
    public void Tighten(int variable, double lowerBound, double upperBound) =>
        (lower[variable], upper[variable]) = (Math.Max(lower[variable], lowerBound), Math.Min(upper[variable], upperBound));

    /// <summary>Makes every variable so far continuous, within its bounds.</summary>
    public void RelaxIntegers() => integers.Clear();

    /// <summary>The program so far. The builder can go on, and build another.</summary>
    /// <exception cref="ArgumentException">The objective or a row reads a variable that is not there.</exception>
    public ConvexProgram Build(ConvexSum objective)
    {
        ArgumentNullException.ThrowIfNull(objective);
        string? faulty = !Fits(objective) ? "The objective" : Rows.Find(row => !Fits(row.Body)) is { } bad ? $"The row '{bad.Name}'" : null;
        return faulty is null
            ? new(objective, [.. lower], [.. upper], [.. Rows], [.. integers]) { KnownSize = original.KnownSize }
            : throw new ArgumentException($"{faulty} reads a variable that is not among the program's {VariableCount}.");
    }

    private bool Fits(ConvexSum sum) =>
        (sum.Linear.Count == 0 || (sum.Linear.Indices[0] >= 0 && sum.Linear.Indices[^1] < VariableCount))
        && (sum.IsLinear || sum.Terms.All(term => term.Start + term.Dimension <= VariableCount && !(term.ScaleVariable >= VariableCount)));
}
