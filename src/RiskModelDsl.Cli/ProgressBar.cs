using System.Diagnostics;

namespace RiskModelDsl.Cli;

/// <summary>One line on standard error that is redrawn as work goes on, and wiped at its end. Quick work never shows it.</summary>
internal sealed class ProgressBar(Terminal terminal, string label) : IProgress<double>
{
    private const int Cells = 30;
    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(0.1);
    private readonly Lock gate = new();
    private long lastDrawn = Stopwatch.GetTimestamp();
    private double done;
    private int width;

    public static T Run<T>(Terminal terminal, string label, Func<IProgress<double>, T> work)
    {
        var bar = new ProgressBar(terminal, label);
        try
        {
            return work(bar);
        }
        finally
        {
            bar.Draw(new string(' ', bar.width));
        }
    }

    public void Report(double value)
    {
        lock (gate)
        {
            // Threads may report out of order.
            done = value > done ? Math.Min(value, 1) : done;
            if (Stopwatch.GetElapsedTime(lastDrawn) >= Pause)
            {
                Draw(FormattableString.Invariant($"{label} {new string('█', (int)(done * Cells)).PadRight(Cells, '░')} {done,4:0%}"));
            }
        }
    }

    private void Draw(string line)
    {
        (lastDrawn, width) = (Stopwatch.GetTimestamp(), line.Length);
        terminal.Show(line.Length == 0 ? "" : $"\r{line}\r");
    }
}
