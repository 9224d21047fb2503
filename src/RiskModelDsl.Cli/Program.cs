using System.Runtime.InteropServices;
using RiskModelDsl.Facade;

namespace RiskModelDsl.Cli;

internal static class Program
{
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(5);

    private static int Main(string[] arguments)
    {
        Telemetry.IsOff = true;
        using var cancellation = new CancellationTokenSource();
        void Stop(PosixSignalContext _)
        {
            // The first signal gives the solve time to stop and clean up. Work that cannot stop, such as a read of a pipe, is then ended.
            if (!cancellation.IsCancellationRequested)
            {
                cancellation.Cancel();
                Thread.Sleep(Grace);
            }
        }

        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
        return CommandLine.Run(arguments, Terminal.OfProcess(), cancellation.Token);
    }
}
