using System.Text;
using RiskModelDsl.Files.Outputs;

namespace RiskModelDsl.Cli;

/// <summary>Puts an output on standard output in one format, and its warnings on standard error.</summary>
internal sealed class Printer(Terminal terminal, string format)
{
    /// <returns>The exit code.</returns>
    public int Print(Output output)
    {
        // Composed first, so that a fault on the way leaves no half of an answer behind.
        using var composed = new MemoryStream();
        bool isComplaint = output.Status is Status.Invalid or Status.Unsupported && !output.Sheets().Any();
        if (format == "json")
        {
            OutputFormat.WriteJson(output, composed);
        }
        else if (format == "csv" && output.Sheets().Any())
        {
            OutputFormat.WriteCsv(output, composed);
        }
        else if (format != "csv" && !isComplaint)
        {
            composed.Write(Encoding.UTF8.GetBytes(Screen(output)));
        }

        foreach (string warning in output.Warnings)
        {
            terminal.Tell($"warning: {warning}");
        }

        if (composed.Length == 0 || (format == "csv" && output.ExitCode != 0))
        {
            terminal.Tell($"{output.StatusWord}: {output.Message}");
        }

        return Print(composed.GetBuffer().AsSpan(0, (int)composed.Length), output.ExitCode);
    }

    /// <summary>Puts text on standard output.</summary>
    /// <returns>The exit code, or that of a failure if the text was lost.</returns>
    public int Print(ReadOnlySpan<byte> text, int exitCode)
    {
        try
        {
            terminal.Out.Write(text);
            return exitCode;
        }
        catch (Exception error) when (OutputFile.Refusal(error) is { } reason)
        {
            return Lost(error is UnauthorizedAccessException ? "Standard output is closed." : reason);
        }
    }

    private int Lost(string reason)
    {
        var lost = new Output(Status.Failed, $"The result could not be printed. {reason}", []);
        terminal.Tell($"{Words.Of(lost.Status)}: {lost.Message}");
        return lost.ExitCode;
    }

    private string Screen(Output output)
    {
        var ink = new Ink(terminal.HasColor);
        string status = output.ExitCode == 0 ? ink.Green(output.StatusWord) : ink.Red(output.StatusWord);
        List<string> blocks = [$"{status}: {ScreenText.Harmless(output.Message)}"];
        blocks.AddRange((output.Screen ?? output.Sheets)().Select(sheet => ScreenTable.Draw(sheet, ink)));
        if (output.Footer?.Trim() is { Length: > 0 } footer)
        {
            blocks.Add(string.Join('\n', footer.Split('\n').Select(ScreenText.Harmless)));
        }

        return string.Join("\n\n", blocks) + "\n";
    }
}
