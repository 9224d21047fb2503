using System.Text;
using static System.FormattableString;

namespace RiskModelDsl.Programs;

/// <summary>Prints a program for people. Long lists are cut short.</summary>
internal static class ProgramText
{
    private const int MostEntries = 6;
    private const int MostLines = 40;

    public static string Describe(ConvexProgram program)
    {
        var text = new StringBuilder($"minimise  {Describe(program.Objective)}\n");
        text.Append(Invariant($"over      {program.VariableCount} variables"));
        text.Append(program.Integers.Count > 0 ? Invariant($", {program.Integers.Count} of them integer\n") : "\n");
        AppendLines(text, [.. BoundRuns(program)]);
        AppendLines(text, [.. program.Rows.Select(row => $"{row.Name}: {Between(row.Lower, Describe(row.Body), row.Upper)}")]);
        return text.ToString().TrimEnd();
    }

    public static string Describe(ConvexSum sum)
    {
        List<string> parts = [.. sum.Terms.Select(Describe)];
        for (int k = 0; k < Math.Min(sum.Linear.Count, MostEntries); k++)
        {
            parts.Add(Invariant($"{Factor(sum.Linear.Values[k])}x{sum.Linear.Indices[k]}"));
        }

        if (sum.Linear.Count > MostEntries)
        {
            parts.Add(Invariant($"… ({sum.Linear.Count} in all)"));
        }

        if (sum.Constant != 0 || parts.Count == 0)
        {
            parts.Add(Invariant($"{sum.Constant:G6}"));
        }

        return string.Join(" + ", parts).Replace("+ -", "- ", StringComparison.Ordinal);
    }

    private static string Describe(Term term)
    {
        string argument = Run(term.Start, term.Start + term.Dimension) + (term.Center.IsEmpty ? "" : " - center");
        string perspective = term.ScaleVariable is int t ? Invariant($" in perspective with x{t}") : "";
        return $"{Factor(term.Weight)}{term.Function}({argument}{perspective})";
    }

    private static IEnumerable<string> BoundRuns(ConvexProgram program)
    {
        for (int start = 0, end = 1; end <= program.VariableCount; end++)
        {
            if (end == program.VariableCount || program.Lower[end] != program.Lower[start] || program.Upper[end] != program.Upper[start])
            {
                yield return Between(program.Lower[start], Run(start, end), program.Upper[start]);
                start = end;
            }
        }
    }

    private static void AppendLines(StringBuilder text, string[] lines)
    {
        foreach (string line in lines.Take(MostLines))
        {
            text.Append("  ").Append(line).Append('\n');
        }

        text.Append(lines.Length > MostLines ? Invariant($"  … and {lines.Length - MostLines} more\n") : "");
    }

    private static string Between(double lower, string body, double upper) => (double.IsFinite(lower), double.IsFinite(upper)) switch
    {
        (true, true) => lower == upper ? Invariant($"{body} = {upper:G6}") : Invariant($"{lower:G6} <= {body} <= {upper:G6}"),
        (true, false) => Invariant($"{body} >= {lower:G6}"),
        (false, true) => Invariant($"{body} <= {upper:G6}"),
        _ => $"{body} free",
    };

    private static string Run(int start, int end) => end == start + 1 ? Invariant($"x{start}") : Invariant($"x{start}..x{end - 1}");

    private static string Factor(double factor) => factor == 1 ? "" : factor == -1 ? "-" : Invariant($"{factor:G6} ");
}
