namespace RiskModelDsl;

/// <summary>The words of the model file and the command line for the library's choices.</summary>
internal static class Words
{
    /// <summary><c>LocalOptimum</c> is <c>local_optimum</c>.</summary>
    public static string Of<TEnum>(TEnum choice)
        where TEnum : struct, Enum =>
        string.Concat(
            choice.ToString().Select(
                (letter, i) => char.IsUpper(letter) ? $"{(i > 0 ? "_" : "")}{char.ToLowerInvariant(letter)}" : $"{letter}"));
}
