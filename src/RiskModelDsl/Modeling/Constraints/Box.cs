using RiskModelDsl.Modeling;

namespace RiskModelDsl;

/// <summary>Each weight by itself, waiting for its bounds. A bound given by name leaves the other assets unbounded.</summary>
public sealed class Box
{
    private readonly IReadOnlyList<string>? of;

    internal Box(IReadOnlyList<string>? of) => this.of = of;

    /// <inheritdoc cref="AtMost"/>
    public static Constraint operator <=(Box box, ModelVector max) => box.AtMost(max);

    /// <inheritdoc cref="AtLeast"/>
    public static Constraint operator >=(Box box, ModelVector min) => box.AtLeast(min);

    /// <summary>Only the weights of these assets, and of the members of these groups.</summary>
    public Box Of(params IEnumerable<string> names) => new([.. of ?? [], .. Quantities.Names(names, "box")]);

    /// <summary>The constraint that each weight is at most its bound.</summary>
    public Constraint AtMost(ModelVector max) => new BoxConstraint(of, null, max);

    /// <summary>The constraint that each weight is at least its bound.</summary>
    public Constraint AtLeast(ModelVector min) => new BoxConstraint(of, min, null);

    /// <summary>The constraint that each weight lies between its bounds.</summary>
    public Constraint Between(ModelVector min, ModelVector max) => new BoxConstraint(of, min, max);
}
