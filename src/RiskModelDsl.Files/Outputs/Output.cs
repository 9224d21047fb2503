using System.Text.Json;

namespace RiskModelDsl.Files.Outputs;

/// <summary>What a command has to say, apart from the form that it is asked in. Only the part that is asked for is computed.</summary>
internal sealed record Output(Status Status, string Message, IReadOnlyList<string> Warnings)
{
    /// <summary>Writes the JSON object's fields other than status, message and warnings. See <see cref="JsonFields"/>.</summary>
    public Action<Utf8JsonWriter> Fields { get; init; } = _ => { };

    /// <summary>The tables. A workbook has them all, and CSV has the first.</summary>
    public Func<IEnumerable<Sheet>> Sheets { get; init; } = () => [];

    /// <summary>The tables for a terminal, where they should differ from <see cref="Sheets"/>.</summary>
    public Func<IEnumerable<Sheet>>? Screen { get; init; }

    /// <summary>Text for a terminal, under the tables.</summary>
    public string? Footer { get; init; }

    /// <summary>Writes the page that <c>--report</c> asks for, given its path and the inputs that it must not overwrite.</summary>
    public Action<string, string[]>? SaveReport { get; init; }

    /// <summary>The status as it is printed. A command may have words of its own.</summary>
    public string StatusWord { get; init; } = Words.Of(Status);

    /// <summary>The status decides it, unless it is set.</summary>
    public int ExitCode { get; init; } = Status switch
    {
        Status.Optimal or Status.LocalOptimum or Status.Evaluated => 0,
        Status.Infeasible or Status.Unbounded or Status.NoSolution => 1,
        Status.Invalid or Status.Unsupported => 2,
        _ => 3,
    };

    /// <summary>The outcome of one solve.</summary>
    public static Output Of(Result result, bool explain = false) => new(result.Status, result.Message, result.Warnings)
    {
        Fields = json =>
        {
            ResultJson.WriteFields(json, result);
            if (explain)
            {
                json.WriteString("explanation", result.Explain());
            }
        },
        Sheets = () => ResultSheets.Of(result),
        Screen = () => ResultScreen.Of(result),
        Footer = ResultScreen.Footer(result) + (explain ? $"\n\n{result.Explain()}" : ""),
    };
}
