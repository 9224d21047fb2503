using RiskModelDsl.Programs;

namespace RiskModelDsl.Testing.Conforming;

/// <summary>A model whose answer is known without any solver.</summary>
/// <param name="Kind">What a backend must take to solve it.</param>
/// <param name="Name">The model in a few words.</param>
/// <param name="Model">The model.</param>
/// <param name="Weights">The answer; empty if there is none.</param>
internal sealed record KnownCase(ModelKinds Kind, string Name, Model Model, double[] Weights)
{
    public const string Priced = "limit";

    public Status Status { get; init; } = Status.Optimal;

    /// <summary>The shadow price of the constraint that is named <see cref="Priced"/>.</summary>
    public double? Price { get; init; }

    public void DemandSolved(ISolver solver)
    {
        var recorder = new Recorder(solver);
        Result result = Model.Solve(recorder);
        Demand.That(result.Status == Status, $"The status is {Words.Of(result.Status)}, in place of {Words.Of(Status)}. {result.Message}");
        if (!result.HasPortfolio)
        {
            // The library finds the cause by itself, so the backend's own word is looked at too.
            Demand.That(
                recorder.Calls is not [{ Solution.Reason: StopReason.Converged }, ..],
                $"It says that it converged where there is no answer.");
            return;
        }

        Demand.Same(Model, Weights, result.Portfolio.ToArray(), "It");
        double? price = result.Constraints.FirstOrDefault(limit => limit.Name == Priced)?.ShadowPrice;
        Demand.That(
            Price is null || Math.Abs((price / Price) - 1 ?? 1) <= Demand.Accuracy(Model),
            $"The shadow price is {price}, in place of {Price}.");
    }

    public void DemandRefused(ISolver solver)
    {
        var recorder = new Recorder(solver);
        Result result = Model.Solve(recorder);
        Demand.That(result.Status == Status.Unsupported, $"It is not said to take {Kind}, but the status is {Words.Of(result.Status)}.");
        Demand.That(!recorder.Refusals.Exists(string.IsNullOrWhiteSpace), $"It refuses without a reason.");
    }
}

/// <summary>Stands before a backend for one solve, and keeps what it was given and what it said.</summary>
internal sealed class Recorder(ISolver solver) : ISolver
{
    public List<(ConvexProgram Program, Solution Solution)> Calls { get; } = [];

    public List<string> Refusals { get; } = [];

    public string Name => solver.Name;

    public bool NeedsUnscaledRows => solver.NeedsUnscaledRows;

    public string? Refusal(ConvexProgram program)
    {
        string? refusal = solver.Refusal(program);
        Refusals.AddRange(refusal is null ? [] : [refusal]);
        return refusal;
    }

    public Solution Solve(ConvexProgram program, SolveSettings settings, CancellationToken cancellation)
    {
        Solution solution = solver.Solve(program, settings, cancellation);
        Calls.Add((program, solution));
        return solution;
    }
}
