using RiskModelDsl.Programs;
using RiskModelDsl.Reductions;

namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>A program with its absolute values and scenarios written as rows, so that norms are the only kinks left.</summary>
internal sealed class Lowering
{
    /// <param name="program">The program.</param>
    /// <param name="subsets">The terms of which only some scenarios get a row.</param>
    public Lowering(ConvexProgram program, ScenarioSubset[] subsets)
    {
        Reduction scaled = Narrowed(program, subsets).Then(ZeroNorms.Apply).Then(Scaling.Apply);
        Reduction split = scaled.Then(SignSplit.Apply);
        Source = scaled.Program;
        FirstScenarioVariable = split.Program.VariableCount;
        Reduction = split.Then(unexpanded => ScenarioExpansion.Apply(unexpanded, Blocks));
        Subsets = subsets;
    }

    /// <summary>The scaled program, whose variables and rows come first in the lowered one.</summary>
    public ConvexProgram Source { get; }

    public Reduction Reduction { get; }

    public int FirstScenarioVariable { get; }

    public List<ScenarioBlock> Blocks { get; } = [];

    public ScenarioSubset[] Subsets { get; }

    private static Reduction Narrowed(ConvexProgram program, ScenarioSubset[] subsets)
    {
        ConvexSum Narrow(ConvexSum sum) =>
            new(sum.Linear, sum.Mapped(term => Array.Find(subsets, subset => subset.Term == term)?.Narrowed() ?? term), sum.Constant);

        return subsets.Length == 0 ? Reduction.None(program) : new Reduction(
            program.With(
                Narrow(program.Objective), [.. program.Rows.Select(row => new Row(row.Name, Narrow(row.Body), row.Lower, row.Upper))]),
            start => start,
            solution => subsets.Aggregate(solution, (partial, subset) => subset.Widen(partial)));
    }
}
