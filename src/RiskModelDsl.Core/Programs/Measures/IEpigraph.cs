namespace RiskModelDsl.Programs.Measures;

/// <summary>Where a measure writes its variables and rows. The outcome yₜ of a scenario is its loss, or its drawdown.</summary>
internal interface IEpigraph
{
    /// <summary>The number of scenarios.</summary>
    int Count { get; }

    /// <summary>From here on the outcomes are the drawdowns.</summary>
    void UseDrawdowns();

    /// <summary>Adds variables eₜ ≥ yₜ, and returns the index of the first.</summary>
    int AddMajorants(double lowerBound);

    /// <summary>Adds variables eₜ ≥ 0 and a free v, with eₜ + v ≥ yₜ.</summary>
    (int FirstExcess, int Threshold) AddExcesses();
}
