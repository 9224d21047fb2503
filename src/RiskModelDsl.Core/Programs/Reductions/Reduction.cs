namespace RiskModelDsl.Programs;

/// <summary>A rewritten program, with the way there for a starting point and the way back for a solution.</summary>
/// <param name="Program">The program after the rewrite.</param>
/// <param name="MapStart">Turns a point of the original program into one of the new.</param>
/// <param name="MapBack">Turns a solution that has a point, multipliers and duals included, into one of the original program.</param>
internal sealed record Reduction(ConvexProgram Program, Func<double[], double[]> MapStart, Func<Solution, Solution> MapBack)
{
    public static Reduction None(ConvexProgram program) => new(program, start => start, solution => solution);

    public Reduction Then(Func<ConvexProgram, Reduction> rewrite) =>
        rewrite(Program) is var next && next.Program != Program ? Followed(next) : this;

    public Reduction Followed(Reduction next) =>
        new(next.Program, start => next.MapStart(MapStart(start)), solution => MapBack(next.MapBack(solution)));

    public SolveSettings Apply(SolveSettings settings) =>
        settings.Start is null ? settings : settings with { Start = MapStart(settings.Start) };

    public Solution Undo(Solution solution) => solution.HasPoint ? MapBack(solution) : solution;
}
