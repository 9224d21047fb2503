using System.Diagnostics;

namespace RiskModelDsl.Cli;

/// <summary>
/// One line on standard error that says what is being done, and for how long. A thread of its own redraws it, so it moves even in a step
/// that reports nothing. It is wiped at the end, and quick work never shows it.
/// </summary>
internal sealed class ProgressLine(Terminal terminal) : IDisposable
{
    // A line that wraps cannot be redrawn, and few terminals are narrower than 80 columns.
    private const int Columns = 79;
    private static readonly TimeSpan FirstPause = TimeSpan.FromSeconds(0.4);
    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(0.1);

    private readonly long started = Stopwatch.GetTimestamp();
    private readonly ManualResetEventSlim ended = new();
    private volatile string steps = "";
    private Thread? drawing;
    private int width;

    /// <summary>Runs work, and on a terminal shows its steps.</summary>
    public static T While<T>(Terminal terminal, Func<T> work)
    {
        if (!terminal.ShowsProgress)
        {
            return work();
        }

        using var line = new ProgressLine(terminal);
        using LongWork watching = LongWork.Watched(line.Follow);
        line.drawing = new Thread(line.KeepDrawing) { IsBackground = true, Name = "Progress" };
        line.drawing.UnsafeStart();
        return work();
    }

    public void Follow(string latest) => steps = latest;

    /// <summary>Where the steps do not fit, the outer ones are left out.</summary>
    public void Draw(TimeSpan elapsed)
    {
        string time = FormattableString.Invariant($"{Math.Floor(elapsed.TotalSeconds),3} s  ");
        string text = steps is [_, ..] named ? ScreenText.Harmless(named) : "Working";
        while (time.Length + text.Length > Columns && text.IndexOf(LongWork.Within, StringComparison.Ordinal) is >= 0 and var at)
        {
            text = text[(at + LongWork.Within.Length)..];
        }

        string line = time + text[..Math.Min(text.Length, Columns - time.Length)];
        width = Math.Max(width, line.Length);
        terminal.Show($"\r{line.PadRight(width)}\r");
    }

    public void Dispose()
    {
        ended.Set();
        drawing?.Join();
        ended.Dispose();
        if (width > 0)
        {
            terminal.Show($"\r{new string(' ', width)}\r");
        }
    }

    private void KeepDrawing()
    {
        for (TimeSpan pause = FirstPause; !ended.Wait(pause); pause = Pause)
        {
            Draw(Stopwatch.GetElapsedTime(started));
        }
    }
}
