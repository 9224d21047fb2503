using System.Text;
using RiskModelDsl.Solving;

namespace RiskModelDsl.Files.Outputs;

/// <summary>What the MPS and LP writers share.</summary>
internal static class ProgramFormat
{
    // Readers keep a line in a buffer, of 255 bytes in the oldest, and would take what spills over for a statement.
    private const int LongestComment = 240;

    /// <summary>The writer that a file's extension asks for; null if it asks for neither.</summary>
    public static Action<QuadraticProgram, TextWriter>? For(string path) => Path.GetExtension(path).ToLowerInvariant() switch
    {
        ".mps" => MpsFormat.Write,
        ".lp" => LpFormat.Write,
        _ => null,
    };

    public static void Write(QuadraticProgram program, string path, IEnumerable<string> inputs) => OutputFile.Write(path, inputs, stream =>
    {
        using var text = new StreamWriter(stream, new UTF8Encoding(false), leaveOpen: true) { NewLine = "\n" };
        For(path)!(program, text);
    });

    /// <summary>The notes, and what each column and row stands for. This is the only place for users' names.</summary>
    public static void WriteComments(QuadraticProgram program, TextWriter text, char mark)
    {
        IEnumerable<string> lines =
        [
            $"A portfolio model from RiskModelDsl ({program.Kind}). The columns w1, w2, ... are the weights.",
            .. program.Notes,
            .. program.Columns.Where(column => column.Meaning is not null).Select(column => $"{column.Name}: {column.Meaning}"),
            .. Runs(program.Rows),
        ];
        foreach (string line in lines)
        {
            text.WriteLine($"{mark} {OneLine(line)}");
        }
    }

    private static IEnumerable<string> Runs(ProgramRow[] rows)
    {
        for (int first = 0, last = 0; last < rows.Length; last++)
        {
            if (last + 1 == rows.Length || rows[last + 1].Meaning != rows[first].Meaning)
            {
                yield return $"{rows[first].Name}{(last > first ? $" to {rows[last].Name}" : "")}: {rows[first].Meaning}";
                first = last + 1;
            }
        }
    }

    private static string OneLine(string comment)
    {
        (StringBuilder line, int bytes) = (new(), 0);
        foreach (Rune letter in comment.EnumerateRunes())
        {
            if ((bytes += letter.Utf8SequenceLength) > LongestComment)
            {
                return $"{line}...";
            }

            line.Append(Rune.IsControl(letter) || Rune.IsSeparator(letter) ? " " : letter.ToString());
        }

        return line.ToString();
    }
}
