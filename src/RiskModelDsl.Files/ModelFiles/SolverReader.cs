using RiskModelDsl.Solvers;

namespace RiskModelDsl.Files.ModelFiles;

/// <summary>Reads <c>solver</c>: a backend's name, or a map of settings.</summary>
internal static class SolverReader
{
    public static string[] Keys { get; } =
        ["backend", "tolerance", "gap", "time_limit", "max_iterations", "start", "trace", "nonconvex", "starts", "method"];

    public static Model Read(Model model, Entry solver)
    {
        if (solver.Node is not Mapping)
        {
            return WithBackend(model, solver);
        }

        Section settings = solver.Section(Keys);
        model = model.WithOptions(Options(settings));
        model = settings["backend"] is { } backend ? WithBackend(model, backend) : model;
        if (settings["method"] is not { } method)
        {
            return model;
        }

        var fixedPoint = new FixedPointSolver { Method = method.Choice<FixedPointMethod>() };
        return model.Backend == fixedPoint.Name
            ? model.WithSolver(fixedPoint)
            : throw method.Error($"'method' goes with 'backend: {fixedPoint.Name}' only.");
    }

    /// <summary>The backend's name as it is registered, from any spelling that keys allow.</summary>
    public static string Backend(string given) =>
        Backends.Names.FirstOrDefault(name => Entry.Fold(name) == Entry.Fold(given)) ?? Backends.Known(given);

    /// <summary>The time limit alone, before the rest is read. A fault in it is left for <see cref="Read"/> to find.</summary>
    public static TimeSpan? StatedTimeLimit(Entry? solver) =>
        solver?.Node is Mapping && solver.Children.FirstOrDefault(child => Entry.Fold(child.Key) == "time_limit") is { } limit
        && YamlNumber.TryParse(limit.Word ?? "", out double seconds) && seconds >= 0
            ? TimeLimit(limit)
            : null;

    private static Model WithBackend(Model model, Entry name) =>
        name.Blame(() => model.WithSolver(Backend(name.Text("the name of a backend"))));

    private static SolverOptions Options(Section settings)
    {
        var usual = new SolverOptions();
        return new SolverOptions
        {
            Tolerance = settings["tolerance"]?.Number() ?? usual.Tolerance,
            Gap = settings["gap"]?.Number() ?? 0,
            TimeLimit = settings["time_limit"] is { } limit ? TimeLimit(limit) : null,
            MaxIterations = settings["max_iterations"]?.Integer(),
            Start = settings["start"]?.Vector(),
            Trace = settings["trace"]?.Boolean() ?? false,
            Nonconvex = settings["nonconvex"]?.Choice<NonconvexMethod>() ?? usual.Nonconvex,
            Starts = settings["starts"]?.Integer(),
        };
    }

    // A limit of years is none, and may not fit in a timer.
    private static TimeSpan? TimeLimit(Entry limit) => YamlNumber.TryParse(limit.Word ?? "", out double seconds) && seconds >= 0
        ? seconds < 1e9 ? TimeSpan.FromSeconds(seconds) : null
        : throw limit.Expected("a number of seconds, 0 or more");
}
