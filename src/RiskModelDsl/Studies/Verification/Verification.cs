namespace RiskModelDsl;

/// <summary>How weights from elsewhere stand to a model: whether it allows them, and how far they are from its optimum.</summary>
public sealed record Verification
{
    internal Verification(Status status, string message, Result optimum) => (Status, Message, Optimum) = (status, message, optimum);

    /// <summary>
    /// <see cref="Status.Optimal"/> or <see cref="Status.LocalOptimum"/> if the weights are allowed and as good as <see cref="Optimum"/>;
    /// <see cref="Status.Evaluated"/> if they are only allowed; <see cref="Status.Infeasible"/> if they break a hard rule.
    /// </summary>
    public Status Status { get; }

    /// <summary>The verdict in words.</summary>
    public string Message { get; }

    /// <summary>Whether the weights meet every hard rule, the defaults too.</summary>
    public bool IsFeasible => Status != Status.Infeasible;

    /// <summary>How the weights stand to each constraint.</summary>
    public IReadOnlyList<ConstraintReport> Constraints { get; internal init; } = [];

    /// <summary>The model's objective at the weights; null where it has no value.</summary>
    public double? Objective { get; internal init; }

    /// <summary>How much worse that is than at the optimum, in the objective's units. It is negative if it is better.</summary>
    public double? Shortfall { get; internal init; }

    /// <summary>The largest difference between a weight and the optimum's.</summary>
    public double? Distance { get; internal init; }

    /// <summary>The model's own answer, with the certificate on which the comparison rests.</summary>
    public Result Optimum { get; }

    /// <summary>The status and the message.</summary>
    public override string ToString() => $"{Words.Of(Status)}: {Message}";
}
