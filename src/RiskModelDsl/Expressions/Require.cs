namespace RiskModelDsl.Expressions;

/// <summary>Checks of arguments, with messages in the model file's words.</summary>
internal static class Require
{
    public static void That(bool condition, FormattableString message, FormattableString? continued = null)
    {
        if (!condition)
        {
            throw new ModelException(FormattableString.Invariant($"{message}{continued}"));
        }
    }

    public static void Finite(double value, string what) => That(double.IsFinite(value), $"'{what}' must be a finite number, not {value}.");

    public static double Positive(double value, string what) => value is > 0 and < double.PositiveInfinity
        ? value
        : throw new ModelException(FormattableString.Invariant($"'{what}' must be a positive number, not {value}."));

    public static void NonNegative(double value, string what) =>
        That(value is >= 0 and < double.PositiveInfinity, $"'{what}' must be 0 or a positive number, not {value}.");

    public static void Defined<TEnum>(TEnum value, string what)
        where TEnum : struct, Enum => That(Enum.IsDefined(value), $"{value} is not a choice for '{what}'.");

    /// <summary>μ, net of the risk-free rate.</summary>
    public static double[] ExcessReturns(Market market, string user) => market.ExcessReturns
        ?? throw new ModelException(
            $"'{user}' needs expected returns. Give the market 'expected_returns', or a table of 'prices' or 'returns'.");

    public static FactorModel Factors(Market market, string user) =>
        market.Factors ?? throw new ModelException($"'{user}' needs factors. Give the market 'factors'.");

    /// <summary>The numbers, rescaled to sum to 1.</summary>
    public static double[] Shares(ModelVector budgets, Labels labels)
    {
        double[] values = budgets.ResolveNonNegative(labels, "budgets");
        double total = Numerics.Vectors.Sum(values);
        return budgets == ModelVector.Equal ? values
            : total > 0 ? Numerics.Vectors.Scaled(values, 1 / total)
            : throw new ModelException($"'budgets' are all 0. Give at least one {labels.Kind} a positive budget.");
    }
}
