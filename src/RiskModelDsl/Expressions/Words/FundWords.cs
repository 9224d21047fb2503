namespace RiskModelDsl.Expressions;

/// <summary>The words that see through funds.</summary>
internal static class FundWords
{
    public static Word LookThroughWeights { get; } = new(
        "look_through", Topic.Vectors, "Wᵀx, the weights in what the `funds` hold, by holding", 0, [],
        given => given.Once(() => Held(given)));

    private static Expression Held(Arguments given)
    {
        LookThrough funds = given.Scope.Funds(given.Name);
        return given.Weights.Mapped(funds.Names, funds.Holders());
    }
}
