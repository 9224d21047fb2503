using RiskModelDsl.Numerics;

namespace RiskModelDsl.Programs;

/// <summary>Writes each block of scenarios as variables and linear rows: the epigraph of its measure.</summary>
internal static class ScenarioExpansion
{
    public static Reduction Apply(ConvexProgram program) => Apply(program, []);

    /// <param name="program">The program.</param>
    /// <param name="blocks">Gets a block for each term.</param>
    public static Reduction Apply(ConvexProgram program, List<ScenarioBlock> blocks) =>
        TermLowering.Apply<ScenarioFunction>(program, (builder, name, term, function) =>
        {
            var block = new ScenarioBlock(builder, name, term);
            blocks.Add(block);
            return new LoweredTerm(
                function.LossMeasure.Epigraph(block).Times(block.Unit),
                (y, weight) => Vectors.Scaled(y.AsSpan(block.FirstRow, block.Count), -1 / (weight * block.Unit)));
        });
}
