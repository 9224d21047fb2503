using RiskModelDsl.Studies;
using static System.FormattableString;

namespace RiskModelDsl;

/// <summary>How the markets of a stability study are drawn.</summary>
public sealed record StabilityOptions
{
    /// <summary>The number of markets.</summary>
    public int Samples { get; init; } = 500;

    /// <summary>With a table, the number of periods in each run that is drawn. Longer runs keep calm and wild spells together.</summary>
    public int Block { get; init; } = 1;

    /// <summary>The same seed gives the same study, on any number of cores.</summary>
    public int Seed { get; init; }

    /// <summary>With no table, the months of normal returns that each market is estimated from; 120 by default.</summary>
    public int? Periods { get; init; }
}

/// <summary>How far a model's weights move with the errors of its estimates.</summary>
public sealed class StabilityResult
{
    internal StabilityResult(StudyVerdict verdict, Result result) => (Verdict, Result) = (verdict, result);

    /// <summary>The weakest status among the solves that have a portfolio; if the model or all samples have none, the reason.</summary>
    public Status Status => Verdict.Status;

    /// <summary>The outcome in words.</summary>
    public string Message => Verdict.Message;

    /// <summary>What the user should know about the model, and about the samples that have no portfolio.</summary>
    public IReadOnlyList<string> Warnings => Verdict.Warnings;

    /// <summary>The model's answer on its own market.</summary>
    public Result Result { get; }

    /// <summary>A band for each asset, over the samples that have a portfolio; empty if none has.</summary>
    public IReadOnlyList<WeightBand> Assets { get; internal init; } = [];

    /// <summary>The number of markets that were drawn.</summary>
    public int Samples { get; internal init; }

    /// <summary>The samples that have no portfolio, by cause, the commonest first.</summary>
    public IReadOnlyList<SampleFailure> Failures { get; internal init; } = [];

    internal StudyVerdict Verdict { get; }

    /// <summary>How the markets were drawn, in words.</summary>
    internal string Method { get; init; } = "";

    /// <summary>The status, the message, the warnings and a line for each asset.</summary>
    public override string ToString() => string.Join('\n', [
        Verdict.ToString(),
        .. Assets.Select(band =>
            Invariant($"{band.Name}: {band.Weight:0.00%}, mean {band.Mean:0.00%}, {band.Low:0.00%} to {band.High:0.00%}"))]);
}

/// <summary>The spread of one asset's weight over the samples.</summary>
public sealed record WeightBand
{
    internal WeightBand(string name, double weight, double mean, double low, double high) =>
        (Name, Weight, Mean, Low, High) = (name, weight, mean, low, high);

    /// <summary>The asset's name.</summary>
    public string Name { get; }

    /// <summary>Its weight on the model's own market.</summary>
    public double Weight { get; }

    /// <summary>Its weight in the resampled portfolio, which is the mean of the samples'.</summary>
    public double Mean { get; }

    /// <summary>The 5% quantile.</summary>
    public double Low { get; }

    /// <summary>The 95% quantile.</summary>
    public double High { get; }
}

/// <summary>The samples that have no portfolio for one cause.</summary>
public sealed record SampleFailure
{
    internal SampleFailure(Status status, string message, int count) => (Status, Message, Count) = (status, message, count);

    /// <summary>The outcome of their solves.</summary>
    public Status Status { get; }

    /// <summary>The message of the first of them.</summary>
    public string Message { get; }

    /// <summary>How many they are.</summary>
    public int Count { get; }
}
