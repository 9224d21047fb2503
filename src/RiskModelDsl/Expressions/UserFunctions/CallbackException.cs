namespace RiskModelDsl.Expressions;

/// <summary>What a user's function threw, with the name of the function.</summary>
internal sealed class CallbackException(string function, string part, Exception cause) : Exception(null, cause)
{
    /// <summary>For a separable function, the asset's index and its weight.</summary>
    public (int Asset, double Weight)? Argument { get; init; }

    public override string Message => Describe(null);

    /// <summary>A cancellation stays one, and a function that calls another has been named already.</summary>
    public static bool Wraps(Exception error) => error is not (OperationCanceledException or CallbackException);

    public string Describe(Labels? assets)
    {
        string place = Argument is not var (asset, weight) ? ""
            : FormattableString.Invariant($" for asset {(asset < assets?.Count ? $"'{assets[asset]}'" : asset)} at weight {weight:G4}");
        return $"The {part} of '{function}' threw {InnerException!.GetType().Name}{place}: {InnerException.Message.TrimEnd('.')}. "
            + "Outside its domain a function should return NaN.";
    }
}
