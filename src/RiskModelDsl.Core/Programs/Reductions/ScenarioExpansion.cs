using RiskModelDsl.Numerics;

namespace RiskModelDsl.Programs;

/// <summary>
/// Where a term's scenarios went, in order; −1 for what its measure does not have. The rows hold the returns over the unit.
/// </summary>
internal sealed record ScenarioBlock(Term Term, int FirstRow, int FirstExcess, int Threshold, int FirstDrawdown, double Unit);

/// <summary>
/// Writes a block of scenarios as variables and linear rows (Rockafellar and Uryasev; Chekhlov, Uryasev and Zabarankin for drawdowns).
/// Returns are divided by their typical size, so that the new variables are about as large as the old ones.
/// </summary>
internal static class ScenarioExpansion
{
    public static Reduction Apply(ConvexProgram program) => Apply(program, []);

    /// <param name="program">The program.</param>
    /// <param name="blocks">Gets a block for each term.</param>
    public static Reduction Apply(ConvexProgram program, List<ScenarioBlock> blocks) =>
        TermLowering.Apply<ScenarioFunction>(program, (builder, name, term, function) => Lower(builder, name, term, function, blocks));

    // A return of 0 keeps its entry, so that the row stays one run for the vector kernels.
    private static SparseVector RowOf(int[] weights, ReadOnlySpan<double> returns, double unit, SparseVector cover)
    {
        var row = new SparseVector([.. weights, .. cover.Indices], [.. returns, .. cover.Values]);
        row.Overwrite(returns, 1 / unit);
        return row;
    }

    private static LoweredTerm Lower(ProgramBuilder builder, string name, Term term, ScenarioFunction function, List<ScenarioBlock> blocks)
    {
        int count = function.DualLength;
        double unit = Vectors.Sum(function.Spread) is > 0 and var total ? total / function.Dimension : 1;
        bool isNorm = function.Measure == ScenarioMeasure.NormOfLosses;
        int excess = builder.AddVariables(count, isNorm ? double.NegativeInfinity : 0);
        int threshold = function.Measure is ScenarioMeasure.TailLoss or ScenarioMeasure.TailDrawdown ? builder.AddVariables(1) : -1;
        int drawdown = function.Measure == ScenarioMeasure.TailDrawdown ? builder.AddVariables(count, 0) : -1;

        // Each scenario's row says that its loss is covered: by its excess and the threshold, or by the growth of the drawdown.
        int firstRow = builder.Rows.Count;
        int[] weights = [.. Enumerable.Range(term.Start, term.Dimension)];
        blocks.Add(new ScenarioBlock(term, firstRow, excess, threshold, drawdown, unit));
        for (int t = 0; t < count; t++)
        {
            SparseVector cover = drawdown >= 0 ? SparseVector.Unit(drawdown + t).Plus(drawdown + t - 1, t > 0 ? -1 : 0)
                : SparseVector.Unit(excess + t).Plus(threshold, threshold >= 0 ? 1 : 0);
            builder.AddRow(name, RowOf(weights, function.Scenario(t), unit, cover), 0);
        }

        for (int t = 0; drawdown >= 0 && t < count; t++)
        {
            builder.AddRow(name, new SparseVector([excess + t, threshold, drawdown + t], [1, 1, -1]), 0);
        }

        ConvexSum body = isNorm
            ? new ConvexSum(new Term(new Norm(FactorOperator.Identity(count)), function.Weight, excess))
            : new ConvexSum(SparseVector.FromDense(Vectors.Filled(count, function.Weight), excess).Plus(threshold, threshold >= 0 ? 1 : 0));
        return new LoweredTerm(body.Times(unit), (y, weight) => Vectors.Scaled(y.AsSpan(firstRow, count), -1 / (weight * unit)));
    }
}
