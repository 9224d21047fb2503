using System.Diagnostics;
using BenchmarkDotNet.Running;
using RiskModelDsl.Benchmarks;

switch (args)
{
    case ["quick", .. var patterns] when Workload.Matching(patterns).Any():
        QuickTimes.Print(Workload.Matching(patterns));
        return 0;
    case ["memory", var name] when Workload.Matching($"^{name}$").ToArray() is [var workload]:
        workload.Prepare()();
        Console.WriteLine($"{workload.Name}: {Process.GetCurrentProcess().PeakWorkingSet64 / 1_000_000} MB at the peak");
        return 0;
    case ["list"]:
        Console.WriteLine(string.Join('\n', Workload.Matching(".").Select(workload => workload.Name)));
        return 0;
    case ["export", var folder]:
        InputExport.WriteTo(folder);
        return 0;
    case ["full", .. var options]:
        var reports = BenchmarkRunner.Run<WorkloadBenchmark>(args: options).Reports;
        return !reports.IsEmpty && reports.All(report => report.Success) ? 0 : 1;
    default:
        Console.Error.WriteLine("""
            quick [REGEX...]   best times of the workloads that match, on one thread and on all
            memory NAME        the whole process's peak memory, from the making of one workload's inputs to its solve
            list               the workloads' names
            export FOLDER      the inputs, as raw doubles, for timing other programs
            full [OPTIONS]     BenchmarkDotNet, with its options, such as: --job short --filter '*w1-market*'
            """);
        return 2;
}
