using RiskModelDsl;
using static RiskModelDsl.Quantities;

namespace CSharpExample;

/// <summary>Low variance, near the present holdings, under a mandate. examples/fsharp has the same model in F#.</summary>
public static class CustomModel
{
    internal static readonly double[] Held = [0.3, 0.2, 0.2, 0.2, 0.1];

    public static Model Build()
    {
        Market market = Market.FromVolatilities(
            [0.05, 0.07, 0.15, 0.18, 0.16],
            ModelMatrix.OfRows([1], [0.6, 1], [-0.1, 0.3, 1], [-0.2, 0.2, 0.8, 1], [0.2, 0.1, 0, 0.1, 1]),
            ["Bonds", "Credit", "US equity", "EU equity", "Gold"]);

        return Model.For(market)
            .WithGroup("equity", "US equity", "EU equity")
            .Minimize(Variance + (0.002 * KullbackLeibler(from: Held)))
            .SubjectTo(Weight("equity").Between(0.30, 0.50).Named("equity band"))
            .SubjectTo(market.Assets.Select(asset => (Weight(asset) <= 0.40).Named($"{asset} cap")));
    }
}
