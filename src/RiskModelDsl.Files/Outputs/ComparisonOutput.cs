namespace RiskModelDsl.Files.Outputs;

/// <summary>A comparison of the backends. Its status is that of the result which the others are measured from.</summary>
internal static class ComparisonOutput
{
    public static Output Of(Comparison comparison) => new(comparison.Reference.Status, comparison.ToString(), comparison.Reference.Warnings)
    {
        Fields = json =>
        {
            json.WriteFigure("largest_distance", comparison.LargestDistance);
            json.WriteObjects("backends", comparison.Runs, run =>
            {
                json.WriteString("name", run.Backend);
                json.WriteFigure("distance", run.Distance);
                json.WriteResult(run.Result);
            });
            ResultJson.WriteFields(json, comparison.Reference);
        },
        Sheets = () => comparison.Reference.HasPortfolio ? [Runs(comparison), Weights(comparison)] : [Runs(comparison)],
        Screen = () => new[] { Answers(comparison), Refusals(comparison) }.Where(sheet => sheet.Rows.Any()),
    };

    private static Sheet Runs(Comparison comparison) => new(
        "backends",
        ["name", "status", "seconds", "iterations", "objective", "distance", "stationarity", "feasibility", "complementarity", "gap",
            "message"],
        comparison.Runs.Select(run => new object?[]
        {
            run.Backend, Words.Of(run.Result.Status), run.Result.Solver.Seconds, run.Result.Solver.Iterations, run.Result.Objective,
            run.Distance,
            run.Result.Certificate?.Stationarity, run.Result.Certificate?.Feasibility, run.Result.Certificate?.Complementarity,
            run.Result.Certificate?.Gap, run.Result.Message,
        }));

    private static Sheet Weights(Comparison comparison)
    {
        BackendRun[] solved = [.. comparison.Runs.Where(run => run.Result.HasPortfolio)];
        return new("weights", ["name", .. solved.Select(run => run.Backend)], comparison.Reference.Portfolio.Weights.Keys
            .Select(asset => (object?[])[asset, .. solved.Select(run => run.Result.Portfolio[asset])]));
    }

    private static Sheet Answers(Comparison comparison) => new(
        "backends",
        ["backend", "status", "milliseconds", "iterations", "objective", new("largest residual", Style.Residual),
            new("distance", Style.Residual)],
        comparison.Runs.Where(run => run.Result.HasPortfolio).Select(run => new object?[]
        {
            run.Backend == run.Result.Solver.Backend ? run.Backend : $"{run.Backend} ({run.Result.Solver.Backend})",
            Words.Of(run.Result.Status),
            1000 * run.Result.Solver.Seconds, run.Result.Solver.Iterations, run.Result.Objective, run.Result.Certificate?.Worst,
            run.Distance,
        }));

    private static Sheet Refusals(Comparison comparison) => new(
        "refusals",
        ["backend", "status", "reason"],
        comparison.Runs.Where(run => !run.Result.HasPortfolio)
            .Select(run => new object?[] { run.Backend, Words.Of(run.Result.Status), run.Result.Message }));
}
