using RiskModelDsl.Modeling;

namespace RiskModelDsl.Mistakes;

/// <summary>Something that is valid as it stands, but is probably not what the user meant.</summary>
/// <param name="Place">Where it is said; null if that is in a table.</param>
/// <param name="Text">The warning. It names the key or the asset, and the mend.</param>
internal sealed record Slip(Place? Place, string Text)
{
    /// <summary>A short sentence for the message of a refusal that the slip may have brought about.</summary>
    public string? Cause { get; init; }

    /// <summary>The rule that a conflict must hold for <see cref="Cause"/> to apply.</summary>
    public string? Clashing { get; init; } = Place?.Rule;

    /// <summary>Whether <see cref="Cause"/> also applies where the constraints can be met, but no portfolio is best.</summary>
    public bool BarsOptimum { get; init; }

    public bool Explains(Result result) => Cause is not null
        && (result.Status is Status.NoSolution or Status.Unbounded ? BarsOptimum : result.Conflict.Any(clash => clash.Name == Clashing));

    public static string Percent(double fraction) => FormattableString.Invariant($"{100 * fraction:0.####}%");

    public static string Quoted(IEnumerable<string> names) => Spelling.List(names.Select(name => $"'{name}'"));
}
