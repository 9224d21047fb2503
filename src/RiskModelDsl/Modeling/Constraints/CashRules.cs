using RiskModelDsl.Expressions;

namespace RiskModelDsl.Modeling;

/// <summary>The rules that a cash account and a target of risk bring with them.</summary>
internal static class CashRules
{
    private const string CashName = "cash";
    private const string TargetName = "target";

    /// <summary>Whether the weights need not sum to one number.</summary>
    public static bool FreeTheBudget(Scope scope, Objective objective) =>
        scope.Cash is { IsStated: true } || objective.RiskTarget is not null;

    /// <param name="context">The model's variables.</param>
    /// <param name="objective">It may have a target.</param>
    /// <param name="hasBudget">Whether another rule is the budget.</param>
    /// <param name="unique">Gives a name that no other rule has.</param>
    public static IEnumerable<Rule> Of(Context context, Objective objective, bool hasBudget, Func<string, string> unique)
    {
        if (context.Scope.Cash is { } cash && (cash.IsStated || (!hasBudget && objective.RiskTarget is not null))
            && (double.IsFinite(cash.Min) || double.IsFinite(cash.Max)))
        {
            var written = new Limit(DeskWords.CashIn(context), cash.Min, cash.Max);
            Constraint text = Quantities.Cash.Between(cash.Min, cash.Max);
            yield return hasBudget ? new Rule(unique(CashName), text, written, RuleKind.Further)
                : new Rule(unique(CashName), text, new Limit(context.Budget, 1 - cash.Max, 1 - cash.Min), RuleKind.Budget)
                {
                    Complement = written,
                };
        }

        if (objective.RiskTarget is double target)
        {
            Constraint cap = Quantities.Risk <= target * context.Scope.Market.ReturnUnit;
            yield return new Rule(unique(TargetName), cap, cap.Resolve(context), RuleKind.Further);
        }
    }
}
