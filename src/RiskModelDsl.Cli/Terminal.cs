using System.Runtime.InteropServices;
using System.Text;

namespace RiskModelDsl.Cli;

/// <summary>Where a run writes: results to one stream, and warnings and progress to the other. Both get UTF-8.</summary>
internal sealed record Terminal(Stream Out, Stream Error)
{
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

        // Native solvers print to descriptor 1. The stream above has its own copy of it, so 1 can now lead to standard error.
        _ = Redirect(2, 1);
        return terminal;
    }

    public void Print(string text) => Out.Write(Encoding.UTF8.GetBytes(text));

    /// <summary>Writes one line to standard error.</summary>
    public void Tell(string line) => Error.Write(Encoding.UTF8.GetBytes(ScreenText.Harmless(line) + "\n"));

    [DllImport("libc", EntryPoint = "dup2")]
    private static extern int Redirect(int to, int descriptor);
}
