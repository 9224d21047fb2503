using RiskModelDsl.Numerics;

namespace RiskModelDsl.Programs;

/// <summary>Grows a program by variables and rows. Those that it had keep their places.</summary>
internal sealed class ProgramBuilder(ConvexProgram original)
{
    private readonly List<double> lower = [.. original.Lower];
    private readonly List<double> upper = [.. original.Upper];
    private readonly List<int> integers = [.. original.Integers];

    public ConvexProgram Original => original;

    public List<Row> Rows { get; } = [.. original.Rows];

    public int VariableCount => lower.Count;

    /// <summary>Returns the index of the first new variable.</summary>
    public int AddVariables(int count, double lowerBound = double.NegativeInfinity, double upperBound = double.PositiveInfinity)
    {
        lower.AddRange(Enumerable.Repeat(lowerBound, count));
        upper.AddRange(Enumerable.Repeat(upperBound, count));
        return lower.Count - count;
    }

    /// <summary>Returns the index of the first new variable.</summary>
    public int AddBinaries(int count)
    {
        integers.AddRange(Enumerable.Range(lower.Count, count));
        return AddVariables(count, 0, 1);
    }

    /// <summary>Returns the index of the new row.</summary>
    public int AddRow(string name, SparseVector coefficients, double lowerBound, double upperBound = double.PositiveInfinity)
    {
        Rows.Add(Row.Linear(name, coefficients, lowerBound, upperBound));
        return Rows.Count - 1;
    }

    public ConvexProgram Build(ConvexSum objective) =>
        new(objective, [.. lower], [.. upper], [.. Rows], [.. integers]) { KnownSize = original.KnownSize };
}
