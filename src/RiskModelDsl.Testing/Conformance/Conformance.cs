using RiskModelDsl.Programs;
using RiskModelDsl.Testing.Conforming;

namespace RiskModelDsl.Testing;

/// <summary>
/// The suite that any <see cref="ISolver"/> must pass. Nothing in it is skipped: a model of a kind that the backend takes must get its
/// known answer, and any other must be refused with a reason. For each kind that it takes, it must also keep to its settings.
/// </summary>
public static class Conformance
{
    /// <summary>The checks, which may be run in any order and side by side.</summary>
    /// <param name="solver">The backend.</param>
    /// <param name="takes">The kinds of model that it is meant to solve.</param>
    public static IReadOnlyList<ConformanceCheck> Checks(ISolver solver, ModelKinds takes)
    {
        ArgumentNullException.ThrowIfNull(solver);
        KnownCase[] cases = KnownCases.All();
        return
        [
            new("has a name", () => Demand.That(!string.IsNullOrWhiteSpace(solver.Name), $"Its name is empty.")),
            .. cases.Select(known => takes.HasFlag(known.Kind)
                ? new ConformanceCheck($"{known.Kind}: solves {known.Name}", () => known.DemandSolved(solver))
                : new ConformanceCheck($"{known.Kind}: refuses {known.Name}", () => known.DemandRefused(solver))),
            .. cases.Where(known => takes.HasFlag(known.Kind)).DistinctBy(known => known.Kind)
                .SelectMany(known => new Protocol(solver, known).Checks()),
        ];
    }

    /// <summary>Runs every check.</summary>
    /// <param name="solver">The backend.</param>
    /// <param name="takes">The kinds of model that it is meant to solve.</param>
    /// <exception cref="VerificationException">A check fails. The message has a line for each that does.</exception>
    public static void Verify(ISolver solver, ModelKinds takes)
    {
        IReadOnlyList<ConformanceCheck> checks = Checks(solver, takes);
        string[] failures = [.. checks.Select(check => check.Failure()).OfType<string>()];
        Demand.That(
            failures.Length == 0,
            $"The backend '{solver.Name}' fails {failures.Length} of {checks.Count} checks.\n{string.Join('\n', failures)}");
    }
}
