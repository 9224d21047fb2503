using static System.FormattableString;

namespace RiskModelDsl.Studies;

/// <summary>The outcome of a study as a whole. It succeeds if any step has a portfolio, and warns of those that have none.</summary>
internal sealed record StudyVerdict(Status Status, string Message, IReadOnlyList<string> Warnings)
{
    /// <param name="steps">Each result, with its value or date. There is at least one.</param>
    /// <param name="noun">What a step is called: "point".</param>
    public static StudyVerdict Of(IReadOnlyList<(string Place, Result Result)> steps, string noun)
    {
        (string Place, Result Result)[] unsolved = [.. steps.Where(step => !step.Result.HasPortfolio)];
        string all = Invariant($"{steps.Count} {noun}{(steps.Count == 1 ? "" : "s")}");
        List<string> warnings = WarningsOf(steps, all);
        if (unsolved.Length == steps.Count)
        {
            return new(steps[0].Result.Status, $"No {noun} has a portfolio. At {steps[0].Place}: {steps[0].Result.Message}", warnings);
        }

        foreach (IGrouping<Status, (string Place, Result Result)> alike in unsolved.GroupBy(step => step.Result.Status))
        {
            (string place, Result first) = alike.First();
            string places = Spelling.List(alike.Select(step => step.Place), 6);
            string count = Invariant($"{alike.Count()} of {all}");
            warnings.Add($"There is no portfolio ({Words.Of(alike.Key)}) at {count}: {places}. At {place}: {first.Message}");
        }

        Status weakest = Weakest([.. steps.Select(step => step.Result.Status)]);
        string claim = weakest switch
        {
            Status.LocalOptimum => "a certified local optimum",
            Status.Optimal => "a certified optimum",
            _ => "given, and is analysed as it is",
        };
        return new(weakest, Invariant($"At {steps.Count - unsolved.Length} of {all} the portfolio is {claim}."), warnings);
    }

    /// <summary>What can be claimed for all those that have a portfolio.</summary>
    public static Status Weakest(Status[] statuses) =>
        statuses.Contains(Status.LocalOptimum) ? Status.LocalOptimum : statuses.Contains(Status.Optimal) ? Status.Optimal
            : Status.Evaluated;

    public override string ToString() =>
        string.Join('\n', [$"{Words.Of(Status)}: {Message}", .. Warnings.Select(warning => $"warning: {warning}")]);

    // What every step says is said once. The rest often differ in a number or a name only, so each kind is counted and quoted once.
    private static List<string> WarningsOf(IReadOnlyList<(string Place, Result Result)> steps, string all)
    {
        Result[] tried = [.. steps.Select(step => step.Result).Where(result => result.HasPortfolio || result.Warnings.Count > 0)];
        string[] shared =
            [.. tried.Take(1).SelectMany(first => first.Warnings).Where(text => tried.All(each => each.Warnings.Contains(text)))];
        IEnumerable<string> others = steps
            .SelectMany(step => step.Result.Warnings.Except(shared).DistinctBy(KindOf), (step, text) => (step.Place, Text: text))
            .GroupBy(warning => KindOf(warning.Text))
            .Select(alike => Invariant($"At {alike.Count()} of {all}, first at {alike.First().Place}: {alike.First().Text}"));
        return [.. shared, .. others];
    }

    /// <summary>The first few words that hold no figure and no quoted name.</summary>
    private static string KindOf(string warning) => string.Join(' ', warning.Split(' ').Where(word => word.All(char.IsLetter)).Take(4));
}
