using RiskModelDsl.Expressions;
using RiskModelDsl.Numerics;

namespace RiskModelDsl;

// A scope holds stresses, so they lie below quantities. This one way to make them takes a quantity.
public sealed partial class Stress
{
    /// <summary>The returns that a formula of data gives, such as <c>-0.01 * AssetAttribute("duration")</c>.</summary>
    public static Stress OfFormula(Quantity returns) => new(
        $"Returns of {returns}", scope => new Resolver(scope.Provisional).Figures(returns.Formula, Vectors.Range(scope.Assets.Count)));
}
