using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;
using static System.FormattableString;

namespace RiskModelDsl.Solving;

/// <summary>Constraints hold for the weights before 'leverage'. This warns of those that the levered weights break.</summary>
internal static class LeveredLimits
{
    private const string Opening = "Constraints hold before 'leverage'.";

    /// <summary>A violation below this is within what a certified answer leaves, once it is multiplied.</summary>
    private const double Negligible = 1e-6;
    private const int MostListed = 8;

    /// <summary>The result, with a warning if its weights break a rule once they are levered to this volatility.</summary>
    public static Result Checked(Result result, Mandate mandate, double? volatility)
    {
        if (result.Valuation is not { } valuation
            || volatility / valuation.Volatility is not (double leverage and < double.PositiveInfinity)
            || valuation.Volatility <= Riskless.Level(BoundRisk.Volatility(valuation.Scope.Market), valuation.Weights))
        {
            return result;
        }

        // To lever is to leave a fixed budget, so that is no news.
        Valuation levered = valuation.Scaled(leverage);
        string[] broken = [.. mandate
            .Where(rule => !rule.IsDefault && !(rule.Kind == RuleKind.Budget && mandate.FixedBudget is not null))
            .Where(rule => !rule.OnlySetsScale)
            .Select(rule => (rule.Name, Residual: rule.Evaluate(levered)))
            .Where(each => !each.Residual.Holds(Negligible))
            .Select(each => Invariant($"'{each.Name}' (the value is {each.Residual.Value:G4}, and the bound {each.Residual.Bound:G4})"))];
        string warning = Invariant($"{Opening} Levered {leverage:G4} times, the weights break {Spelling.List(broken, MostListed)}.");
        return broken.Length == 0 ? result : result with { Warnings = [.. result.Warnings, warning] };
    }

    /// <summary>The result without the warning of <see cref="Checked"/>.</summary>
    public static Result Unchecked(Result result) =>
        result with { Warnings = [.. result.Warnings.Where(warning => !warning.StartsWith(Opening, StringComparison.Ordinal))] };
}
