using RiskModelDsl.Files.Outputs;
using RiskModelDsl.Studies;

namespace RiskModelDsl.Files.Reports;

/// <summary>The page of one model on every backend.</summary>
internal static class ComparisonPage
{
    public static Html Draw(Comparison comparison, string title)
    {
        Result reference = comparison.Reference;
        Sheet[] tables = [.. ComparisonOutput.Of(comparison).Screen!()];
        (string, IReadOnlyList<double>)[] traces =
            [.. comparison.Runs.Where(run => run.Backend != Backends.Auto).Select(run => (run.Backend, run.Result.Solver.Trace))];
        return Blocks.Page("Comparison of backends", title, new StudyVerdict(reference.Status, comparison.ToString(), reference.Warnings), [
            Blocks.Section(
                "Backends",
                "The distance is the largest difference in one weight from the portfolio below.",
                [.. tables.Take(1).Select(Blocks.KeyedTable), Evidence.Traces(traces), .. tables.Skip(1).Select(Blocks.KeyedTable)]),
            .. ResultPage.Sections(reference)]);
    }
}
