using System.CommandLine;
using RiskModelDsl.Files;
using RiskModelDsl.Files.ModelFiles;
using RiskModelDsl.Files.Outputs;
using RiskModelDsl.Invariances;
using RiskModelDsl.Studies;

namespace RiskModelDsl.Cli.Commands;

/// <summary>What <c>--seek</c> asks for: the value at which a field of the result has a number.</summary>
internal sealed record Seek(string Field, double Target)
{
    private const string Example = "'volatility = 6%'";
    private const string Sensitivity = "duplication_sensitivity";

    public static Option<string> Option() => new("--seek")
    {
        Description = $"Find the value, between those given, at which a field of the result has a number, as in {Example}.",
        HelpName = "FIELD = NUMBER",
    };

    public static Seek Parse(string text) => text.LastIndexOf('=') is > 0 and var at && text[..at].TrimEnd('=', ' ') is [_, ..] field
        ? new(field.Trim(), ValueList.Number(text[(at + 1)..].Trim(), "--seek"))
        : throw new ModelException($"'--seek' takes a field of the result and a number, as in {Example}, not '{text}'.");

    /// <param name="call">The command.</param>
    /// <param name="variation">The number of the model that is varied.</param>
    /// <param name="values">The values to search between.</param>
    /// <param name="checks">Whether the duplication sensitivity is asked for, whatever the field.</param>
    public Output Run(Invocation call, Variation variation, double[] values, bool checks)
    {
        bool seeksSensitivity = Entry.Fold(Field) == Sensitivity;
        double? SensitivityOf(Result result) => InvarianceCheck.DuplicationSensitivity(result, call.Cancellation);
        SweepPoint found = new Seeker(
            value => call.ModelOf(call.Document.With(variation.Path, value)),
            seeksSensitivity ? SensitivityOf : result => ResultField.Of(result, Field),
            Target,
            $"'{Field}'",
            call.Cancellation).Run(values);
        Result result = !found.Result.HasPortfolio ? found.Result : found.Result with
        {
            Message = FormattableString.Invariant(
                $"'{Field}' is {Target:G6} where {variation.Name} is {found.Label}. {found.Result.Message}"),
        };
        bool hasSensitivity = result.HasPortfolio && (checks || seeksSensitivity);
        double? sensitivity = hasSensitivity ? SensitivityOf(result) : null;
        Output solve = Output.Of(result);
        return solve with
        {
            Fields = json =>
            {
                json.WriteFigure("value", found.Value);
                if (hasSensitivity)
                {
                    json.WriteFigure(Sensitivity, sensitivity);
                }

                solve.Fields(json);
            },
            Sheets = () => result.HasPortfolio ? [.. solve.Sheets(), new Sheet("seek", ["value"], [[found.Value]])] : [],
            Footer = solve.Footer
                + (sensitivity is null ? "" : FormattableString.Invariant($"\nduplication sensitivity: {sensitivity:0.0000}")),
            SaveReport = HtmlReport.Of(result, call.Title).Save,
        };
    }
}
