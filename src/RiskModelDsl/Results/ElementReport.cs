namespace RiskModelDsl;

/// <summary>How a portfolio stands to one element of a constraint on a vector.</summary>
public sealed record ElementReport
{
    internal ElementReport(string name, double value, double min, double max, bool binding, double? shadowPrice) =>
        (Name, Value, Min, Max, Binding, ShadowPrice) =
            (name, value + 0.0, Figure.Of(min), Figure.Of(max), binding, Figure.Of(shadowPrice));

    /// <summary>The element's label: an asset, a factor, or the label of an attribute.</summary>
    public string Name { get; }

    /// <summary>What is bounded.</summary>
    public double Value { get; }

    /// <summary>The lower bound, if there is one.</summary>
    public double? Min { get; }

    /// <summary>The upper bound, if there is one.</summary>
    public double? Max { get; }

    /// <summary>Whether the value is at a bound.</summary>
    public bool Binding { get; }

    /// <summary>How far the value lies outside its bounds.</summary>
    public double Violation { get; internal init; }

    /// <summary>The change of the objective per unit rise of this element's binding bound.</summary>
    public double? ShadowPrice { get; }

    /// <summary>How far the value may move before it passes a bound; negative if it has. Null if it has no bound.</summary>
    public double? Headroom => RoomOf(Value, Min, Max, Binding);

    internal static double? RoomOf(double value, double? min, double? max, bool isBinding) =>
        isBinding ? 0 : Figure.Of(Math.Min((value - min) ?? double.PositiveInfinity, (max - value) ?? double.PositiveInfinity));
}
