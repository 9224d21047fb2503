namespace RiskModelDsl.Files.Outputs;

/// <summary>How a terminal shows a number. Files always get every digit.</summary>
internal enum Style
{
    /// <summary>Four significant digits.</summary>
    General,

    /// <summary>12.34%.</summary>
    Percent,

    /// <summary>12.34%, with a bar beside it.</summary>
    Bar,

    /// <summary>1.2e-9.</summary>
    Residual,

    /// <summary>Every digit.</summary>
    Exact,
}

/// <param name="Name">As in JSON, such as <c>risk_share</c>, or a user's name.</param>
/// <param name="Style">How a terminal shows its numbers.</param>
internal sealed record Column(string Name, Style Style = Style.General)
{
    public static implicit operator Column(string name) => new(name);
}

/// <summary>A table that can be shown in a terminal, or written as CSV or as a sheet of a workbook.</summary>
/// <param name="Name">Such as <c>assets</c>.</param>
/// <param name="Columns">The headings.</param>
/// <param name="Rows">Each cell is a string, a double, an int, a bool, or null for what is undefined.</param>
internal sealed record Sheet(string Name, IReadOnlyList<Column> Columns, IEnumerable<object?[]> Rows)
{
    /// <summary>A line for a terminal, under the table.</summary>
    public string? Note { get; init; }

    /// <summary>The cell as it is written to a file: a number that is not finite is undefined, and −0 is 0.</summary>
    public static object? Defined(object? cell) => cell is double number ? Figure.Of(number) : cell;
}

/// <summary>A cell, for a terminal only, that has a style of its own.</summary>
internal sealed record Styled(double? Value, Style Style);
