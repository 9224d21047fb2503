namespace RiskModelDsl.Expressions;

/// <summary>The part of a text that a formula was read from.</summary>
internal readonly record struct Excerpt(string Text, int Start, int Length)
{
    private const int MostLettersShown = 120;

    public static string Shortened(string text) => text.Length <= MostLettersShown ? text : $"{text[..(MostLettersShown - 1)]}…";

    public Excerpt Through(Excerpt last) => this with { Length = last.Start + last.Length - Start };

    public ModelException Error(string message) =>
        Formula.Placed(FormattableString.Invariant($"In '{Shortened(Text)}', column {Start + 1}: {message}"));

    public override string ToString() => Text.Substring(Start, Length);
}

/// <summary>
/// What the user wrote, in text or in code, before its names mean anything. Two formulas are equal if they are written alike.
/// A <see cref="Resolver"/> turns one into an <see cref="Expression"/>.
/// </summary>
internal abstract class Formula : IEquatable<Formula>
{
    /// <summary>Every walk of a formula recurses, and this keeps it far inside any stack.</summary>
    public const int MostLevels = 100;

    /// <summary>The most numbers, names and operations, with each use of a shared part counted.</summary>
    public const int MostParts = 1_000_000;

    private const string PlacedMark = "RiskModelDsl.Column";

    private readonly object key;
    private readonly int hash;

    protected Formula(object key, params Formula?[] children)
    {
        (this.key, Children) = (key, children);
        long size = 1;
        (hash, DeclaresVariables) = (key.GetHashCode(), this is Declared);
        foreach (Formula? child in children)
        {
            (Depth, size, hash) =
                (Math.Max(Depth, 1 + (child?.Depth ?? 0)), size + (child?.Size ?? 0), HashCode.Combine(hash, child?.hash));
            DeclaresVariables |= child is { DeclaresVariables: true };
        }

        Size = CheckedSize(size, Depth, "A formula");
    }

    public IReadOnlyList<Formula?> Children { get; }

    public int Depth { get; }

    public int Size { get; }

    public bool DeclaresVariables { get; }

    /// <summary>Null if it was built in code.</summary>
    public Excerpt? Excerpt { get; init; }

    public static int CheckedSize(long size, int depth, string what)
    {
        Require.That(depth <= MostLevels, $"{what} is nested deeper than the limit of {MostLevels} levels.");
        Require.That(size <= MostParts, $"{what} has more numbers, names and operations than the limit of {MostParts}.");
        return (int)size;
    }

    /// <summary>An error that already says where it lies.</summary>
    public static ModelException Placed(string message) => new(message) { Data = { [PlacedMark] = true } };

    public static bool IsPlaced(ModelException error) => error.Data.Contains(PlacedMark);

    /// <summary>The same formula over other children.</summary>
    public virtual Formula With(Formula?[] children) => this;

    /// <summary>This formula and all its parts.</summary>
    public IEnumerable<Formula> Parts() => Children.OfType<Formula>().SelectMany(child => child.Parts()).Prepend(this);

    /// <summary>As it was written, and short enough for a message.</summary>
    public string Quoted() => Expressions.Excerpt.Shortened(Excerpt?.ToString() ?? ToString());

    public ModelException Error(string message) => Excerpt?.Error(message) ?? Placed(message);

    public bool Equals(Formula? other) => ReferenceEquals(this, other)
        || (other?.hash == hash && other.GetType() == GetType() && key.Equals(other.key) && Children.SequenceEqual(other.Children));

    public sealed override bool Equals(object? obj) => Equals(obj as Formula);

    public sealed override int GetHashCode() => hash;

    /// <summary>Text that parses back to this formula.</summary>
    public sealed override string ToString() => FormulaWriter.Write(this);
}
