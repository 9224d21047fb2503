using RiskModelDsl.Numerics;

namespace RiskModelDsl.Expressions;

/// <summary>A variable of the user's own: one number, or one for each asset. It is never a weight.</summary>
internal sealed record Declaration(string Name, ModelVector? Min, ModelVector? Max, VariableType Type, bool IsPerAsset)
{
    /// <summary>What results call its bounds.</summary>
    public string BoundsName => $"variables.{Name}";

    public (double[] Lower, double[] Upper) Range(Labels assets)
    {
        Require.Defined(Type, "type");
        Require.That(
            IsPerAsset || (Min is null or { Uniform: not null } && Max is null or { Uniform: not null }),
            $"The variable '{Name}' is one number, so its 'min' and 'max' are too. For a vector, add 'each: asset'.");
        Labels labels = IsPerAsset ? assets : new Labels("variable", [Name]);
        double[] Side(ModelVector? bound, string what, double absent) =>
            [.. bound?.Resolve(labels, what, absent) ?? Vectors.Filled(labels.Count, absent)];

        (double[] lower, double[] upper) = (Side(Min, "min", double.NegativeInfinity), Side(Max, "max", double.PositiveInfinity));
        for (int j = 0; j < lower.Length; j++)
        {
            (lower[j], upper[j]) = Type == VariableType.Binary ? (Math.Max(lower[j], 0), Math.Min(upper[j], 1)) : (lower[j], upper[j]);
            Require.That(lower[j] <= upper[j], $"The variable '{Name}' has a 'min' of {lower[j]} above its 'max' of {upper[j]}.");
            (lower[j], upper[j]) = Type == VariableType.Real ? (lower[j], upper[j]) : (Math.Ceiling(lower[j]) + 0.0, Math.Floor(upper[j]));
            Require.That(lower[j] <= upper[j], $"No whole number lies between the 'min' and the 'max' of the variable '{Name}'.");
        }

        return (lower, upper);
    }

    /// <summary>Whether both declare the same thing.</summary>
    public bool Matches(Declaration other, Labels assets) => ReferenceEquals(this, other)
        || ((Type, IsPerAsset) == (other.Type, other.IsPerAsset)
            && Range(assets).Lower.SequenceEqual(other.Range(assets).Lower)
                && Range(assets).Upper.SequenceEqual(other.Range(assets).Upper));
}
