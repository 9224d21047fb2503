namespace RiskModelDsl.Files;

/// <summary>Settles what a file leaves ambiguous. Whatever is not set is found from the file.</summary>
public sealed record TableFileOptions
{
    // One string, so that options with the same marks are equal.
    private readonly string missingValues = "";

    /// <summary>The sheet of a workbook, by name or by number from 1. By default the only visible sheet that holds a table.</summary>
    public string? Sheet { get; init; }

    /// <summary>How to read a date such as 01/02/2024.</summary>
    public DateOrder? DateOrder { get; init; }

    /// <summary>How to read a number such as 1,234.</summary>
    public DecimalMark? DecimalMark { get; init; }

    /// <summary>The encoding of a text file with no byte-order mark, such as "windows-1251".</summary>
    public string? Encoding { get; init; }

    /// <summary>The ASCII character between cells. A space stands for any run of spaces and tabs.</summary>
    public char? Separator { get; init; }

    /// <summary>The field to read, such as "Adj Close", where a file has several for each date and ticker, or for each name.</summary>
    public string? ValueColumn { get; init; }

    /// <summary>
    /// What a number with no percent sign of its own counts. By default a fraction, unless its heading says otherwise: "Weight (%)".
    /// </summary>
    public NumberUnit? Unit { get; init; }

    /// <summary>Which of several tables, one below another, to read, from 1. By default the first, with a warning.</summary>
    public int? Table { get; init; }

    /// <summary>Further marks for a missing value, such as "halted" or "0". A number matches however it is spelt.</summary>
    public IReadOnlyList<string> MissingValues
    {
        get => missingValues.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        init => missingValues = string.Join('\n', value);
    }
}

/// <summary>What the numbers of a file count.</summary>
public enum NumberUnit
{
    /// <summary>0.015 is 1.5%.</summary>
    Fraction,

    /// <summary>1.5 is 1.5%.</summary>
    Percent,

    /// <summary>150 is 1.5%.</summary>
    BasisPoints,
}

/// <summary>The order of the numbers in a date.</summary>
public enum DateOrder
{
    /// <summary>01/02/2024 is 1 February.</summary>
    DayFirst,

    /// <summary>01/02/2024 is 2 January.</summary>
    MonthFirst,

    /// <summary>24-02-01 is 1 February 2024.</summary>
    YearFirst,
}

/// <summary>The mark before the decimals. The other of the two may separate thousands.</summary>
public enum DecimalMark
{
    /// <summary>1,234.5.</summary>
    Point,

    /// <summary>1.234,5.</summary>
    Comma,
}
