using System.Text.RegularExpressions;

namespace RiskModelDsl.Benchmarks;

/// <summary>A group of workloads. Every class that implements this is found by itself, so a new group is one file.</summary>
internal interface IWorkloads
{
    IEnumerable<Workload> All { get; }
}

/// <summary>Something to time.</summary>
/// <param name="Name">Such as <c>w1-market-1000</c>.</param>
/// <param name="Prepare">Builds the inputs, which is not timed, and returns what is.</param>
internal sealed record Workload(string Name, Func<Action> Prepare)
{
    /// <summary>Whether it runs only when a pattern asks for it, as the tenfold sizes do.</summary>
    public bool IsOnRequest { get; init; }

    /// <summary>Plain <c>Solve()</c>, once it is seen to give a certified portfolio.</summary>
    public static Action Solves(Model model) =>
        model.Solve() is { HasPortfolio: false } result ? throw new InvalidOperationException(result.Message) : () => model.Solve();

    /// <summary>The workloads whose names match any of the regular expressions; with none, all the usual ones.</summary>
    public static IEnumerable<Workload> Matching(params string[] patterns) => typeof(Workload).Assembly.GetTypes()
        .Where(type => type.IsClass && type.IsAssignableTo(typeof(IWorkloads)))
        .OrderBy(type => type.Name, StringComparer.Ordinal)
        .SelectMany(type => ((IWorkloads)Activator.CreateInstance(type)!).All)
        .Where(workload => patterns.Length == 0 ? !workload.IsOnRequest : patterns.Any(pattern => Regex.IsMatch(workload.Name, pattern)));
}
