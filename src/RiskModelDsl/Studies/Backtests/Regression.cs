namespace RiskModelDsl;

/// <summary>The least-squares fit rₜ = intercept + Σ loadingⱼ fⱼₜ + εₜ of a backtest's returns. What is undefined is null.</summary>
public sealed class Regression
{
    internal Regression(FactorLoading[] factors) => Factors = Array.AsReadOnly(factors);

    /// <summary>The return in one period that the factors do not explain.</summary>
    public double Intercept { get; internal init; }

    /// <summary>The intercept times the periods in a year.</summary>
    public double AnnualIntercept { get; internal init; }

    /// <summary>The intercept over its ordinary standard error.</summary>
    public double? InterceptTStatistic { get; internal init; }

    /// <summary>The loading on each factor.</summary>
    public IReadOnlyList<FactorLoading> Factors { get; }

    /// <summary>The share of the returns' variance that the factors explain.</summary>
    public double? RSquared { get; internal init; }

    /// <summary>The number of periods that the backtest and the factors share.</summary>
    public int Periods { get; internal init; }
}

/// <summary>One factor in a <see cref="Regression"/>.</summary>
public sealed record FactorLoading
{
    internal FactorLoading(string name, double loading, double? tStatistic) => (Name, Loading, TStatistic) = (name, loading, tStatistic);

    /// <summary>The factor's name.</summary>
    public string Name { get; }

    /// <summary>The strategy's return for each unit of the factor's.</summary>
    public double Loading { get; }

    /// <summary>The loading over its ordinary standard error; null if the fit is exact.</summary>
    public double? TStatistic { get; }
}
