namespace RiskModelDsl.Files.ModelFiles;

/// <summary>A market, and the names in the data that it came from, of which <c>assets</c> may have chosen a part.</summary>
internal sealed class MarketData(Market market, IReadOnlyList<string>? namesInData)
{
    private readonly Labels? inData = namesInData?.Count > market.Assets.Count ? new Labels("asset", namesInData) : null;

    public Market Market => market;

    public IReadOnlyList<string> NamesInData => inData ?? market.Assets;

    public MarketData With(Market changed) => new(changed, inData);

    public bool IsLeftOut(string name) => inData?.TryFind(name, out int index) == true
        && !(market.Labels.TryFind(inData[index], out int held) && market.Labels[held] == inData[index]);
}
