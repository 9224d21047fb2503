namespace RiskModelDsl;

// What a market was made from, for writing it down again.
public sealed partial class Market
{
    /// <summary>The market that views or funds were put on, with that step; null if there is none.</summary>
    internal (Market Basis, IDerivation Step)? Derivation => derived;

    /// <summary>Whether the expected returns were given, and are not the means of a table.</summary>
    internal bool HasGivenReturns => hasGivenReturns;

    internal (DateTime[] Dates, double[] Rates)? RateSeries => rateSeries;
}
