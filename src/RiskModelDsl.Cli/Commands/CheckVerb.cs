using System.CommandLine;
using RiskModelDsl.Files.Outputs;

namespace RiskModelDsl.Cli.Commands;

/// <summary>A broken invariance is a finding about the model, so the status and the exit code are those of its own solve.</summary>
internal sealed class CheckVerb()
    : Verb("check", "Test whether the portfolio depends on how the market is written down, or search for a market that breaks a claim.")
{
    private const string Sensitivity = "duplication_sensitivity";
    private const string Glossary = "In duplication an asset is listed twice; in polico a mix of the assets is listed as one more.";
    private readonly ClaimCheck claims = new();

    public override IEnumerable<Option> Options => claims.Options;

    public override Output Run(Invocation call) => claims.Run(call) ?? Invariances(call);

    private static Output Invariances(Invocation call)
    {
        InvarianceReport report = call.WithProgress("Checking", progress => call.Model.Check(progress, call.Cancellation));
        Result result = call.Document.Locate(report.Result);
        if (!result.HasPortfolio)
        {
            return Output.Of(result);
        }

        var summary = new Sheet("summary", [Sensitivity], [[report.DuplicationSensitivity]]);
        return new Output(result.Status, $"{Summary(report)} {Glossary}", result.Warnings)
        {
            Fields = json =>
            {
                json.WriteFigure(Sensitivity, report.DuplicationSensitivity);
                json.WriteSheet(Findings(report));
                ResultJson.WriteFields(json, result);
            },
            Sheets = () => [Findings(report), summary, .. ResultSheets.Of(result)],
            Screen = () => [Findings(report)],
            Footer = report.DuplicationSensitivity is double sensitivity
                ? FormattableString.Invariant($"duplication sensitivity: {sensitivity:0.0000} (a mean Hellinger distance)")
                : "duplication sensitivity: undefined (it needs a portfolio without short positions from every duplication)",
        };
    }

    private static Sheet Findings(InvarianceReport report) => new(
        "invariances",
        ["name", "verdict", new Column("deviation", Style.Percent), "asset", "trials", "message"],
        report.Findings.Select(finding => new object?[]
        {
            Words.Of(finding.Invariance), Words.Of(finding.Verdict), finding.Deviation, finding.Asset, finding.Trials, finding.Message,
        }));

    private static string Summary(InvarianceReport report) => string.Join(' ', report.Findings
        .GroupBy(finding => finding.Verdict, finding => Words.Of(finding.Invariance))
        .OrderBy(alike => alike.Key)
        .Select(alike => $"{Heading(alike.Key)}: {string.Join(", ", alike)}."));

    private static string Heading(InvarianceVerdict verdict) =>
        verdict == InvarianceVerdict.NotApplicable ? "Not applicable" : verdict.ToString();
}
