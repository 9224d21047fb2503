using RiskModelDsl.Studies;

namespace RiskModelDsl;

/// <summary>A family of portfolios, along a sweep or a frontier.</summary>
public sealed class SweepResult
{
    internal SweepResult(StudyVerdict verdict, SweepPoint[] points) => (Verdict, Points) = (verdict, Array.AsReadOnly(points));

    /// <summary>The weakest status among the points that have a portfolio; if none has, the reason.</summary>
    public Status Status => Verdict.Status;

    /// <summary>The outcome in words.</summary>
    public string Message => Verdict.Message;

    /// <summary>What the user should know about the data, and which points have no portfolio.</summary>
    public IReadOnlyList<string> Warnings => Verdict.Warnings;

    /// <summary>One for each value, in the order of the values.</summary>
    public IReadOnlyList<SweepPoint> Points { get; }

    internal StudyVerdict Verdict { get; }

    /// <summary>For a frontier, the model as it was stated.</summary>
    internal Model? Stated { get; init; }

    /// <summary>Whether the values are target returns.</summary>
    internal bool IsFrontier { get; init; }

    /// <summary>The status, the message, the warnings and a line for each point.</summary>
    public override string ToString() => string.Join('\n', [Verdict.ToString(), .. Points.Select(point => point.ToString())]);
}

/// <summary>The outcome at one value.</summary>
public sealed class SweepPoint
{
    internal SweepPoint(double value, Result result) => (Value, Result) = (value, result);

    /// <summary>The number that was varied; on a frontier, the target return.</summary>
    public double Value { get; }

    /// <summary>The portfolio, or the reason why there is none.</summary>
    public Result Result { get; }

    internal string Label => Spelt(Value);

    /// <summary>A value as a model file spells it.</summary>
    internal static string Spelt(double value) =>
        double.IsFinite(value) ? FormattableString.Invariant($"{value:G6}") : value > 0 ? ".inf" : "-.inf";

    /// <summary>The value, the status and the risk.</summary>
    public override string ToString() =>
        $"{Label}: {Words.Of(Result.Status)}"
        + (Result.HasPortfolio ? FormattableString.Invariant($", risk {Result.Portfolio.Risk:G4}") : "");
}
