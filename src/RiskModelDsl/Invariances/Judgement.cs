namespace RiskModelDsl.Invariances;

/// <summary>Turns the trials of one invariance into a finding.</summary>
internal static class Judgement
{
    // The certificate bounds slopes, and the weights may be off by that times a condition number.
    private const double WeightsPerResidual = 100;

    // Two objectives tie if they differ by less than a certified one is known, relative to their size or, near 0, to a floor.
    private const double Tie = 1e-9;
    private const double LeastObjective = 1e-6;

    // A smaller move would hardly show in two decimals of a percentage.
    private const double SmallMove = 1e-3;

    public static InvarianceFinding Of(Plan plan, Trial[] trials, Result original)
    {
        if (trials.Length == 0)
        {
            return new InvarianceFinding(plan.Invariance, InvarianceVerdict.NotApplicable, plan.Summary);
        }

        Trial? worst = trials.Where(trial => trial.Asset is not null).MaxBy(trial => trial.Deviation);
        double tolerance =
            WeightsPerResidual * Math.Max(original.Model!.Options.Tolerance, SolverOptions.DefaultTolerance) * original.Valuation!.Size;
        Trial? moved = worst?.Deviation > tolerance ? worst : null;
        Trial? lost = Array.Find(trials, trial => trial.Status is Status.Infeasible or Status.Unbounded or Status.NoSolution);
        Trial? unsolved = Array.Find(trials, trial => trial.Asset is null);
        string?[] sentences =
        [
            moved is null ? null : Movement(moved, original),
            lost is not null ? $"{lost.Description} leaves no portfolio. {lost.Message}"
            : unsolved is not null ? $"{unsolved.Description} gave no answer ({Words.Of(unsolved.Status)}). {unsolved.Message}"
            : moved is null ? $"{plan.Summary} leaves the weights as they are."
            : null,
        ];
        InvarianceVerdict verdict = (moved ?? lost) is not null ? InvarianceVerdict.Broken
            : unsolved is not null ? InvarianceVerdict.Undecided
            : InvarianceVerdict.Holds;
        return new InvarianceFinding(plan.Invariance, verdict, string.Join(' ', sentences.OfType<string>()))
        {
            Deviation = worst?.Deviation,
            Asset = moved?.Asset is int asset ? original.Model!.Market.Assets[asset] : null,
            Trials = trials.Length,
        };
    }

    private static string Movement(Trial trial, Result original)
    {
        int asset = trial.Asset!.Value;
        string format = trial.Deviation < SmallMove ? "0.0000%" : "0.00%";
        string Percent(double weight) => weight.ToString(format, System.Globalization.CultureInfo.InvariantCulture);
        bool isTie = original.Objective is double value && trial.Objective is double other
            && Math.Abs(other - value) <= Tie * Math.Max(Math.Abs(value), LeastObjective);
        string cause = isTie ? " The objective is the same, so the model has more than one answer."
            : original.Status == Status.LocalOptimum ? " The model is not convex, so this may be another local optimum."
            : "";
        (string name, double before) = (original.Model!.Market.Assets[asset], original.Valuation!.Weights[asset]);
        return $"{trial.Description} moves '{name}' from {Percent(before)} to {Percent(trial.Weight)}.{cause}";
    }
}
