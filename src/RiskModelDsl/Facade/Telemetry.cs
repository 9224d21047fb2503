using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace RiskModelDsl.Facade;

/// <summary>An activity and two measurements for each solve, for whoever listens. They hold no name or number of the user's.</summary>
internal static class Telemetry
{
    private const string Name = "RiskModelDsl";

    /// <summary>For a process in which nobody can listen, and which then need not load the instruments.</summary>
    public static bool IsOff { get; set; }

    public static Result Observe(Model model, Func<Result> solve) => IsOff ? solve() : Instruments.Observe(model, solve);

    private static class Instruments
    {
        private static readonly ActivitySource Source = new(Name);
        private static readonly Meter Meter = new(Name);
        private static readonly Histogram<double> Duration = Meter.CreateHistogram<double>("riskmodel.solve.duration", "s");
        private static readonly Histogram<int> Iterations = Meter.CreateHistogram<int>("riskmodel.solve.iterations", "{iteration}");

        public static Result Observe(Model model, Func<Result> solve)
        {
            using Activity? activity = Source.StartActivity("riskmodel.solve");
            Result result = solve();
            if (activity is not null || Duration.Enabled || Iterations.Enabled)
            {
                (string status, SolverReport solver) = (Words.Of(result.Status), result.Solver);
                TagList tags = new() { { "riskmodel.status", status }, { "riskmodel.backend", solver.Backend } };
                Duration.Record(solver.Seconds, tags);
                Iterations.Record(solver.Iterations, tags);
                activity?.SetTag("riskmodel.status", status).SetTag("riskmodel.backend", solver.Backend)
                    .SetTag("riskmodel.assets", model.Market.Assets.Count).SetTag("riskmodel.iterations", solver.Iterations)
                    .SetStatus(result.Status == Status.Failed ? ActivityStatusCode.Error : ActivityStatusCode.Unset);
            }

            return result;
        }
    }
}
