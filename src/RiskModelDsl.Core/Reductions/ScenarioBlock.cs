using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;
using RiskModelDsl.Programs.Measures;

namespace RiskModelDsl.Reductions;

/// <summary>The variables and rows of one term's scenarios, in order. An index is −1 for what the measure does not have.</summary>
internal sealed class ScenarioBlock(ProgramBuilder builder, string name, Term term) : IEpigraph
{
    private readonly int[] weights = Vectors.Range(term.Dimension).Select(i => term.Start + i).ToArray();
    private readonly List<int> scenarioOfRow = [];
    private double[]? linearDual;
    private bool usesDrawdowns;

    public Term Term => term;

    public ScenarioFunction Function { get; } = (ScenarioFunction)term.Function;

    public int Count => Function.DualLength;

    /// <summary>The typical size of a return. The rows hold the returns over it, so that new variables are as large as old.</summary>
    public double Unit { get; } = Vectors.Sum(term.Function.Spread) is > 0 and var total ? total / term.Dimension : 1;

    /// <summary>The first of the rows that hold the returns.</summary>
    public int FirstRow { get; } = builder.Rows.Count;

    public int FirstExcess { get; private set; } = -1;

    public int Threshold { get; private set; } = -1;

    public int FirstDrawdown { get; private set; } = -1;

    public int Scale { get; private set; } = -1;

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

    public (int FirstExcess, int Threshold) AddExcesses(double lowerBound)
    {
        (FirstExcess, Threshold) = (builder.AddVariables(Count, lowerBound), builder.AddVariables(1));
        Cover(t => new SparseVector([FirstExcess + t, Threshold], [1, 1]));
        return (FirstExcess, Threshold);
    }

    public (int FirstExcess, int Threshold) AddWindow(ReadOnlySpan<int> scenarios)
    {
        (int excess, int threshold) = (builder.AddVariables(scenarios.Length, 0), builder.AddVariables(1));
        for (int k = 0; k < scenarios.Length; k++)
        {
            CoverLoss(scenarios[k], new SparseVector([excess + k, threshold], [1, 1]));
        }

        return (excess, threshold);
    }

    public int AddCeiling(int first, int count)
    {
        SparseVector ceiling = SparseVector.Unit(builder.AddVariables(1));
        for (int t = first; t < first + count; t++)
        {
            CoverLoss(t, ceiling);
        }

        return ceiling.Indices[0];
    }

    public int AddScale() => Scale = builder.AddVariables(1, 0);

    public int AddVariable(double lowerBound) => builder.AddVariables(1, lowerBound);

    public void AddNonNegative(SparseVector sum) => builder.AddRow(name, sum, 0);

    public SparseVector SumOfLosses(double[] coefficients)
    {
        double[] slopes = new double[term.Dimension];
        Function.Subgradient(linearDual = coefficients, slopes);
        return SparseVector.FromDense(slopes, term.Start).Times(1 / Unit);
    }

    /// <summary>The dual vector, from the multipliers of the expanded program and the weight of the term in the Lagrangian.</summary>
    public double[] Dual(double[] multipliers, double weight)
    {
        double[] dual = linearDual is null ? new double[Count] : [.. linearDual];
        for (int k = 0; k < scenarioOfRow.Count; k++)
        {
            dual[scenarioOfRow[k]] += multipliers[FirstRow + k] * (-1 / (weight * Unit));
        }

        return dual;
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

    private void CoverLosses(Func<int, SparseVector> cover)
    {
        for (int t = 0; t < Count; t++)
        {
            CoverLoss(t, cover(t));
        }
    }

    // A return of 0 keeps its entry, so that the row stays one run for the vector kernels.
    private void CoverLoss(int t, SparseVector cover)
    {
        var row = new SparseVector([.. weights, .. cover.Indices], [.. Function.Scenario(t), .. cover.Values]);
        row.Overwrite(Function.Scenario(t), 1 / Unit);
        builder.AddRow(name, row, 0);
        scenarioOfRow.Add(t);
    }
}
