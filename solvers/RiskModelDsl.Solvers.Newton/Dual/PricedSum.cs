using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.Dual;

/// <summary>Σ costsᵢ · shapeᵢ(xᵢ): a whole term, or the specific risk of a variance.</summary>
internal sealed record Part(Term Term, Shape Shape, double[] Costs);

/// <summary>weight · ‖Ux − center‖², the factors' share of a variance.</summary>
/// <param name="Block">The index of U among the program's.</param>
/// <param name="Weight">A positive factor.</param>
/// <param name="Center">The exposures of the benchmark.</param>
internal sealed record FactorRisk(int Block, double Weight, double[] Center);

/// <summary>The objective or a row, as parts that read one variable each and parts that read the factors' exposures.</summary>
internal sealed class PricedSum(SparseVector linear, double lower, double upper)
{
    private (Term Term, double Factor)? squared;

    public SparseVector Linear => linear;

    public double Lower => lower;

    public double Upper { get; private set; } = upper;

    public List<Part> Parts { get; } = [];

    public List<FactorRisk> Risks { get; } = [];

    /// <summary>The coefficient of the program's sum of the largest.</summary>
    public double Largest { get; init; }

    public bool IsEquality => Lower == Upper;

    /// <summary>The bound that a price pays for; with no price, the allowed value that is nearest.</summary>
    public double BoundAt(double price, double value) => price > 0 ? Upper : price < 0 ? Lower : Math.Max(Lower, Math.Min(value, Upper));

    /// <summary>
    /// Puts the square in place of a norm f, and returns the weight of the variance. f ≤ r becomes f²/2r ≤ r/2, which has the same slopes
    /// where it binds.
    /// </summary>
    public double Square(Term norm)
    {
        double factor = double.IsFinite(Upper) ? 1 / (2 * Upper) : 1;
        (squared, Upper) = ((norm, factor), Upper / 2);
        return factor * norm.Weight * norm.Weight;
    }

    /// <summary>The slopes of this sum over those of the sum that it stands for.</summary>
    public double Stretch(double[] point) =>
        squared is var (norm, factor) && 2 * factor * norm.Value(point) is > 0 and var stretch ? stretch : 1;
}
