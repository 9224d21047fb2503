namespace RiskModelDsl.Files.ModelFiles;

/// <summary>A market, and the names in the data that it came from, of which <c>assets</c> may have chosen a part.</summary>
internal sealed class MarketData(Market market, IReadOnlyList<string>? namesInData)
{
    private readonly Labels? inData = namesInData?.Count > market.Assets.Count ? new Labels("asset", namesInData) : null;

    public Market Market => market;

    public IReadOnlyList<string> NamesInData => Held is null ? inData ?? market.Assets : [.. market.Assets.Union(Held.NamesInData)];

    /// <summary>The data of what the assets hold, if they are funds.</summary>
    private MarketData? Held { get; init; }

    public MarketData With(Market changed) => new(changed, inData) { Held = Held };

    public MarketData OfFunds(Market funds) => new(funds, null) { Held = this };

    public bool IsLeftOut(string name) => Held is not null ? !market.Labels.TryFind(name, out _) && Held.IsLeftOut(name)
        : inData?.TryFind(name, out int index) == true
        && !(market.Labels.TryFind(inData[index], out int held) && market.Labels[held] == inData[index]);
}
