using System.Runtime.InteropServices;
using System.Text;
using RiskModelDsl.Files.Outputs;

namespace RiskModelDsl.Cli;

/// <summary>Where a run writes: results to one stream, and warnings and progress to the other. Both get UTF-8.</summary>
internal sealed record Terminal(Stream Out, Stream Error)
{
    // SIGXFSZ and SIG_IGN, on Linux and macOS.
    private const int FileTooLarge = 25;
    private const nint Ignore = 1;

    public bool HasColor { get; init; }

    public bool ShowsProgress { get; init; }

    public static Terminal OfProcess()
    {
        bool isCapable = Environment.GetEnvironmentVariable("TERM") != "dumb";
        var terminal = new Terminal(Console.OpenStandardOutput(), Console.OpenStandardError())
        {
            HasColor = isCapable && !Console.IsOutputRedirected && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR")),
            ShowsProgress = isCapable && !Console.IsErrorRedirected,
        };
        if (OperatingSystem.IsWindows())
        {
            Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
            return terminal with { HasColor = terminal.HasColor && Environment.GetEnvironmentVariable("WT_SESSION") is not null };
        }

        // A limit on the size of files would end the process in mid-write. With its signal ignored, the write fails and is reported.
        _ = Signal(FileTooLarge, Ignore);

        // Native solvers print to descriptor 1. The stream above has its own copy of it, so 1 can now lead to standard error.
        _ = Redirect(2, 1);
        return terminal;
    }

    /// <summary>Writes one line to standard error.</summary>
    public void Tell(string line) => Show(ScreenText.Harmless(line) + "\n");

    /// <summary>Writes to standard error. If that is closed or full, there is nowhere to say so, and the result still counts.</summary>
    public void Show(string text)
    {
        try
        {
            Error.Write(Encoding.UTF8.GetBytes(text));
        }
        catch (Exception error) when (OutputFile.Refusal(error) is not null)
        {
        }
    }

    [DllImport("libc", EntryPoint = "dup2")]
    private static extern int Redirect(int to, int descriptor);

    [DllImport("libc", EntryPoint = "signal")]
    private static extern nint Signal(int signal, nint handler);
}
