using BenchmarkDotNet.Attributes;

namespace RiskModelDsl.Benchmarks;

/// <summary>The workloads under BenchmarkDotNet, for means, errors and allocations.</summary>
[MemoryDiagnoser]
public class WorkloadBenchmark
{
    private Action? run;

    public static IEnumerable<string> Names => Benchmarks.Workload.Matching().Select(workload => workload.Name);

    [ParamsSource(nameof(Names))]
    public string Workload { get; set; } = "";

    [GlobalSetup]
    public void Prepare() => run = Benchmarks.Workload.Matching($"^{Workload}$").Single().Prepare();

    [Benchmark]
    public void Run() => run!();
}
