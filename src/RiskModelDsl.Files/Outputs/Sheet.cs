namespace RiskModelDsl.Files.Outputs;

/// <summary>How a number is shown. Files always get every digit.</summary>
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

    /// <summary>+1.23%.</summary>
    Change,

    /// <summary>1,234.56.</summary>
    Money,

    /// <summary>As money, with up to four decimals.</summary>
    Price,

    /// <summary>1,234, and a fraction if there is one.</summary>
    Count,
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

    /// <summary>The style of a workbook's cell by its row and the name of its column, where the rows differ in their units.</summary>
    public Func<object?[], string, Style?>? StyleOf { get; init; }

    /// <summary>The cell as it is written to a file: a number that is not finite is undefined, and −0 is 0.</summary>
    public static object? Defined(object? cell) => cell is double number ? Figure.Of(number) : cell;
}

/// <summary>A cell, for a terminal only, that has a style of its own.</summary>
internal sealed record Styled(double? Value, Style Style);
