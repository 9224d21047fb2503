using RiskModelDsl.Numerics;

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

    /// <summary>Adds variables eₜ and a free v, with eₜ + v ≥ yₜ.</summary>
    (int FirstExcess, int Threshold) AddExcesses(double lowerBound);

    /// <summary>Adds variables eₜ ≥ 0 and a free v, with eₜ + v ≥ ℓₜ, for these scenarios alone.</summary>
    (int FirstExcess, int Threshold) AddWindow(ReadOnlySpan<int> scenarios);

    /// <summary>Adds a variable that lies above each of a run of losses.</summary>
    int AddCeiling(int first, int count);

    /// <summary>Adds the variable z ≥ 0 of a perspective.</summary>
    int AddScale();

    int AddVariable(double lowerBound);

    /// <summary>Adds a row: this sum of new variables is not negative. It comes after the rows that hold the outcomes.</summary>
    void AddNonNegative(SparseVector sum);

    /// <summary>Σ cₜℓₜ over the program's variables. The measure must count it once.</summary>
    SparseVector SumOfLosses(double[] coefficients);
}
