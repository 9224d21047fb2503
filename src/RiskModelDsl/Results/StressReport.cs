using RiskModelDsl.Expressions;
using RiskModelDsl.Results;

namespace RiskModelDsl;

/// <summary>What a portfolio would lose in one stress, as a fraction of wealth. A gain is negative.</summary>
public sealed class StressReport
{
    internal StressReport(NamedStress stress, Labels assets, double[] weights)
    {
        double[] parts = [.. weights.Zip(stress.Returns, (weight, move) => 0 - (weight * move))];
        (Name, Loss, Assets) = (stress.Name, parts.Sum(), new ByName(assets, parts));
    }

    /// <summary>The stress's name.</summary>
    public string Name { get; }

    /// <summary>−rᵀx.</summary>
    public double Loss { get; }

    /// <summary>Each asset's part of the loss, −rᵢxᵢ.</summary>
    public IReadOnlyDictionary<string, double> Assets { get; }
}
