namespace RiskModelDsl.Invariances;

/// <summary>Plans the trials of each invariance, runs them side by side, and judges them.</summary>
internal static class InvarianceCheck
{
    public static InvarianceReport Run(Result result, IProgress<double>? progress, CancellationToken cancellation)
    {
        Plan[] plans = [.. Enum.GetValues<Invariance>().Select(invariance => Plan.For(invariance, result))];
        Trial[] trials = RunAll([.. plans.SelectMany(plan => plan.Changes)], result, progress, cancellation);
        ILookup<Invariance, Trial> byInvariance = plans
            .SelectMany(plan => plan.Changes.Select(_ => plan.Invariance))
            .Zip(trials)
            .ToLookup(pair => pair.First, pair => pair.Second);
        return new InvarianceReport(
            result,
            [.. plans.Select(plan => Judgement.Of(plan, [.. byInvariance[plan.Invariance]], result))],
            MeanDistance([.. byInvariance[Invariance.Duplication]]));
    }

    /// <summary><see cref="InvarianceReport.DuplicationSensitivity"/> alone, for a model that has been solved.</summary>
    public static double? DuplicationSensitivity(Result result, CancellationToken cancellation) =>
        MeanDistance(RunAll(Plan.For(Invariance.Duplication, result).Changes, result, null, cancellation));

    private static double? MeanDistance(Trial[] trials) =>
        trials.Length == 0 ? null : Figure.Of(trials.Average(trial => trial.HellingerDistance));

    private static Trial[] RunAll(Func<Change>[] changes, Result result, IProgress<double>? progress, CancellationToken cancellation)
    {
        var trials = new Trial[changes.Length];
        int done = 0;
        var options = new ParallelOptions { CancellationToken = cancellation, MaxDegreeOfParallelism = Environment.ProcessorCount };
        using LongWork? stoppable = LongWork.Under(cancellation);
        try
        {
            Parallel.For(0, changes.Length, options, k =>
            {
                trials[k] = Trial.Run(changes[k](), result, cancellation);
                int finished = Interlocked.Increment(ref done);
                progress?.Report((double)finished / changes.Length);
            });
        }
        catch (AggregateException errors)
        {
            // What a user's own function throws should reach the caller as it does from a single solve.
            System.Runtime.ExceptionServices.ExceptionDispatchInfo.Throw(errors.InnerExceptions[0]);
        }

        return trials;
    }
}
