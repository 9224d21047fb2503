using RiskModelDsl.Programs;
using RiskModelDsl.Programs.Measures;

namespace RiskModelDsl.Reductions;

/// <summary>Writes each block of scenarios as variables and linear rows: the epigraph of its measure.</summary>
internal static class ScenarioExpansion
{
    public static Reduction Apply(ConvexProgram program) => Apply(program, []);

    /// <param name="program">The program.</param>
    /// <param name="blocks">Gets a block for each term.</param>
    public static Reduction Apply(ConvexProgram program, List<ScenarioBlock> blocks) => Apply(program, blocks, _ => true);

    /// <summary>Expands only the measures that have no <see cref="ScenarioMeasure"/>, which a backend cannot know.</summary>
    public static Reduction OfUntagged(ConvexProgram program) => Apply(program, [], function => function.LossMeasure.Tag is null);

    private static Reduction Apply(ConvexProgram program, List<ScenarioBlock> blocks, Func<ScenarioFunction, bool> isChosen) =>
        TermLowering.Apply(program, isChosen, (builder, name, term, function) =>
        {
            var block = new ScenarioBlock(builder, name, term);
            blocks.Add(block);
            return new LoweredTerm(((EpigraphMeasure)function.LossMeasure).Epigraph(block).Times(block.Unit), block.Dual);
        });
}
