using System.Diagnostics;
using System.Text;
using RiskModelDsl.Modeling;
using static System.FormattableString;

namespace RiskModelDsl.Cli;

/// <summary>One line on standard error with an integer search's incumbent, bound and gap. Quick work never shows it.</summary>
internal sealed class SearchLine(Terminal terminal) : IDisposable
{
    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(0.1);
    private long lastDrawn = Stopwatch.GetTimestamp();
    private int width;

    public static string Text(SearchState state) => Invariant($"Best {state.Incumbent:G6}")
        + (state.Bound is double bound ? Invariant($", bound {bound:G6}") : "")
        + (state.Gap is double gap ? Invariant($", gap {100 * gap:0.00}%") : "")
        + Invariant($", {state.Nodes:N0} nodes. Ctrl+C stops.");

    public void Show(SearchState state)
    {
        if (Stopwatch.GetElapsedTime(lastDrawn) >= Pause)
        {
            Draw(Text(state));
        }
    }

    public void Dispose() => Draw("");

    private void Draw(string line)
    {
        (lastDrawn, width) = (Stopwatch.GetTimestamp(), Math.Max(width, line.Length));
        terminal.Error.Write(Encoding.UTF8.GetBytes(width == 0 ? "" : $"\r{line.PadRight(width)}\r"));
    }
}
