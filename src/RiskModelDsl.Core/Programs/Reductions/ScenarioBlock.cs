using RiskModelDsl.Numerics;
using RiskModelDsl.Programs.Measures;

namespace RiskModelDsl.Programs;

/// <summary>The variables and rows of one term's scenarios, in order. An index is −1 for what the measure does not have.</summary>
internal sealed class ScenarioBlock(ProgramBuilder builder, string name, Term term) : IEpigraph
{
    private readonly int[] weights = Vectors.Range(term.Dimension).Select(i => term.Start + i).ToArray();
    private bool usesDrawdowns;

    public Term Term => term;

    public ScenarioFunction Function { get; } = (ScenarioFunction)term.Function;

    public int Count => Function.DualLength;

    /// <summary>The typical size of a return. The rows hold the returns over it, so that the new variables are as large as the old.</summary>
    public double Unit { get; } = Vectors.Sum(term.Function.Spread) is > 0 and var total ? total / term.Dimension : 1;

    /// <summary>The first of the rows that hold the returns. Their multipliers are the dual vector.</summary>
    public int FirstRow { get; } = builder.Rows.Count;

    public int FirstExcess { get; private set; } = -1;

    public int Threshold { get; private set; } = -1;

    public int FirstDrawdown { get; private set; } = -1;

    public void UseDrawdowns() => usesDrawdowns = true;

    public int AddMajorants(double lowerBound)
    {
        if (usesDrawdowns)
        {
            AddDrawdowns();
            return FirstDrawdown;
        }

        FirstExcess = builder.AddVariables(Count, lowerBound);
        CoverLosses(t => SparseVector.Unit(FirstExcess + t));
        return FirstExcess;
    }

    public (int FirstExcess, int Threshold) AddExcesses()
    {
        (FirstExcess, Threshold) = (builder.AddVariables(Count, 0), builder.AddVariables(1));
        Cover(t => new SparseVector([FirstExcess + t, Threshold], [1, 1]));
        return (FirstExcess, Threshold);
    }

    private void Cover(Func<int, SparseVector> cover)
    {
        if (!usesDrawdowns)
        {
            CoverLosses(cover);
            return;
        }

        AddDrawdowns();
        for (int t = 0; t < Count; t++)
        {
            builder.AddRow(name, cover(t).Plus(FirstDrawdown + t, -1), 0);
        }
    }

    private void AddDrawdowns()
    {
        FirstDrawdown = builder.AddVariables(Count, 0);
        CoverLosses(t => SparseVector.Unit(FirstDrawdown + t).Plus(FirstDrawdown + t - 1, t > 0 ? -1 : 0));
    }

    // A return of 0 keeps its entry, so that the row stays one run for the vector kernels.
    private void CoverLosses(Func<int, SparseVector> coverOf)
    {
        for (int t = 0; t < Count; t++)
        {
            SparseVector cover = coverOf(t);
            var row = new SparseVector([.. weights, .. cover.Indices], [.. Function.Scenario(t), .. cover.Values]);
            row.Overwrite(Function.Scenario(t), 1 / Unit);
            builder.AddRow(name, row, 0);
        }
    }
}
