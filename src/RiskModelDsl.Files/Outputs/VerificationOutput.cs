namespace RiskModelDsl.Files.Outputs;

/// <summary>The verdict on weights from elsewhere.</summary>
internal static class VerificationOutput
{
    public static Output Of(Verification found)
    {
        var summary = new Sheet(
            "summary",
            ["feasible", "objective", "best_objective", "shortfall", "distance"],
            [[found.IsFeasible, found.Objective, found.Optimum.Objective, found.Shortfall, found.Distance]]);
        return new Output(found.Status, found.Message, found.Optimum.Warnings)
        {
            Fields = json =>
            {
                json.WriteRow(summary);
                json.WriteSheet(ResultSheets.Constraints(found.Constraints));
                json.WriteObject("optimum", found.Optimum, json.WriteResult);
            },
            Sheets = () => [summary, ResultSheets.Constraints(found.Constraints)],
            Screen = () => [summary, new Sheet(
                "constraints",
                ["name", "value", "min", "max", "violation"],
                found.Constraints.Select(rule => new object?[] { rule.Name, rule.Value, rule.Min, rule.Max, rule.Violation }))],
        };
    }
}
