namespace RiskModelDsl.Programs;

/// <summary>A rewritten program, with the way there for settings and the way back for a solution.</summary>
public sealed class Reduction
{
    internal Reduction(ConvexProgram program, Func<double[], double[]> mapStart, Func<Solution, Solution> mapBack) =>
        (Program, MapStart, MapBack) = (program, mapStart, mapBack);

    /// <summary>The program after the rewrite.</summary>
    public ConvexProgram Program { get; }

    /// <summary>Turns a point of the original program into one of the new.</summary>
    internal Func<double[], double[]> MapStart { get; }

    /// <summary>Turns a solution that has a point, multipliers and duals included, into one of the original program.</summary>
    internal Func<Solution, Solution> MapBack { get; }

    /// <summary>Writes each <see cref="AbsoluteSum"/> with linear rows. New variables and rows come after the old.</summary>
    public static Reduction OfAbsoluteValues(ConvexProgram program) => AbsoluteSplit.Apply(program);

    /// <summary>
    /// Writes each <see cref="ScenarioFunction"/> with linear rows, and with a term of another kind if it is not piecewise linear.
    /// New variables and rows come after the old.
    /// </summary>
    public static Reduction OfScenarios(ConvexProgram program) => ScenarioExpansion.Apply(program);

    /// <summary>Writes each row ‖Gu‖ ≤ 0, which has no interior, as the equations Gu = 0. They come after the old rows.</summary>
    public static Reduction OfZeroNorms(ConvexProgram program) => ZeroNorms.Apply(program);

    /// <summary>This rewrite, and then another of its result.</summary>
    public Reduction Then(Func<ConvexProgram, Reduction> rewrite) =>
        rewrite(Program) is var next && next.Program != Program ? Followed(next) : this;

    /// <summary>The settings for the new program: the start is mapped there, and what is reported as progress is mapped back.</summary>
    public SolveSettings Apply(SolveSettings settings) => settings is { Start: null, OnProgress: null } ? settings : settings with
    {
        Start = settings.Start is null ? null : MapStart(settings.Start),
        OnProgress = settings.OnProgress is { } report ? Undoing(report) : null,
    };

    /// <summary>
    /// A solution of the new program as one of the original. Multipliers of the new rows become the dual vectors of the terms that they
    /// stand for.
    /// </summary>
    public Solution Undo(Solution solution) => solution.HasPoint ? MapBack(solution) : solution;

    internal static Reduction None(ConvexProgram program) => new(program, start => start, solution => solution);

    internal Reduction Followed(Reduction next) =>
        new(next.Program, start => next.MapStart(MapStart(start)), solution => MapBack(next.MapBack(solution)));

    private Action<Solution> Undoing(Action<Solution> report) => found => report(Undo(found));
}
