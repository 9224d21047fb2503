namespace RiskModelDsl.Modeling;

/// <summary>Where in a model something is said, in the model file's words.</summary>
/// <param name="Key">The key at the top of the file.</param>
/// <param name="Item">Under <c>constraints</c>, the index of the item.</param>
/// <param name="Rule">Under <c>constraints</c>, the name that results give it.</param>
internal sealed record Place(string Key, int? Item = null, string? Rule = null)
{
    public static Place Market { get; } = new("market");

    public static Place Objective { get; } = new("objective");
}
