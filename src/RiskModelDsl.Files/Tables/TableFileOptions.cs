namespace RiskModelDsl.Files;

/// <summary>Settles what a file leaves ambiguous. Whatever is not set is found from the file.</summary>
public sealed record TableFileOptions
{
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
