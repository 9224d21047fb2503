using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>A program with its absolute values and scenarios written as rows, so that norms are the only kinks left.</summary>
internal sealed class Lowering
{
    public Lowering(ConvexProgram program)
    {
        Reduction scaled = Scaling.Apply(program);
        Reduction split = scaled.Then(AbsoluteSplit.Apply);
        Source = scaled.Program;
        FirstScenarioVariable = split.Program.VariableCount;
        Reduction = split.Then(ScenarioExpansion.Apply);
    }

    /// <summary>The scaled program, whose variables and rows come first in the lowered one.</summary>
    public ConvexProgram Source { get; }

    public Reduction Reduction { get; }

    public int FirstScenarioVariable { get; }
}
