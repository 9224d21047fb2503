namespace RiskModelDsl.Markets;

/// <summary>A step from one market to another, which a study takes again on each market that it estimates.</summary>
internal interface IDerivation
{
    /// <summary>The step on a market that has some or all of the assets that it was stated for.</summary>
    Market Of(Market basis);

    /// <summary>The assets of the basis that these assets cannot do without.</summary>
    IEnumerable<string> Needs(IEnumerable<string> assets);
}
