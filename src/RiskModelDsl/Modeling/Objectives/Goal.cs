using RiskModelDsl.Expressions;

namespace RiskModelDsl.Modeling;

/// <summary>An objective in mathematics. The many objectives come down to a few goals.</summary>
internal abstract record Goal
{
    /// <summary>The budget equation that the answer is held against, if there is one.</summary>
    public Budgeting? Budgeting { get; init; }
}

/// <summary>Nothing to find: these weights are analysed.</summary>
internal sealed record GivenGoal(double[] Weights) : Goal
{
    /// <summary>Whether they are analysed even if they break a rule, and a default counts as one.</summary>
    public bool IsAudited { get; init; }
}

/// <summary>The objective is not defined on this market.</summary>
internal sealed record ImpossibleGoal(string Reason) : Goal;

/// <summary>Minimise a number.</summary>
internal sealed record SumGoal(Expression Expression) : Goal
{
    /// <summary>Whether the user maximises, and so is shown minus the quantity.</summary>
    public bool Maximises { get; init; }

    /// <summary>Whether the user is shown the exponential of that.</summary>
    public bool ReportsExponential { get; init; }

    /// <summary>The q of that exponential, (1 + (1 − q) t)^(1/(1−q)), which undoes log_q.</summary>
    public double Q { get; init; } = 1;

    /// <summary>The objective that the user is shown for a value of the quantity, and its derivative.</summary>
    public (double Value, double Slope) Reported(double value)
    {
        int sign = Maximises ? -1 : 1;
        double exponential = Q == 1 ? Math.Exp(sign * value) : Math.Pow(1 + ((1 - Q) * sign * value), 1 / (1 - Q));
        return ReportsExponential ? (exponential, sign * Math.Pow(exponential, Q)) : (sign * value, sign);
    }
}

/// <summary>Minimise risk over a concave, homogeneous denominator.</summary>
internal sealed record RatioGoal(Denominator Denominator) : Goal
{
    /// <summary>Whether the user maximises the denominator over volatility, whatever the model's risk measure.</summary>
    public bool IsInverse { get; init; }

    /// <summary>Whether the user maximises a yearly return over the model's risk, and is shown both for the risk's period.</summary>
    public bool IsReturnOverRisk { get; init; }

    public bool Maximises => IsInverse || IsReturnOverRisk;

    /// <summary>Whether, if a constraint binds, the ratio gives way to the search for λ of <see cref="Fit.Proportional"/>.</summary>
    public bool IsProportional { get; init; }

    public static RatioGoal ForBudgets(Budgeting budgeting) => new(budgeting.Q switch
    {
        0 => new HeldDenominator(budgeting),
        double.PositiveInfinity => new FloorDenominator(budgeting),
        _ => new MeanDenominator(budgeting),
    })
    { Budgeting = budgeting };

    /// <summary>The objective that the user is shown for a value of risk over the denominator, and its derivative.</summary>
    public (double Value, double Slope) Reported(double ratio, BoundRisk measure)
    {
        double years = IsReturnOverRisk ? measure.Horizon : 1;
        return Maximises ? (years / ratio, -years / (ratio * ratio)) : (ratio, 1);
    }
}
