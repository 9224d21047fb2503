namespace RiskModelDsl;

/// <summary>How often, by the calendar. It stands for the last row of a table in each such period.</summary>
public enum CalendarPeriod
{
    /// <summary>Each ISO week, from Monday to Sunday.</summary>
    Weekly,

    /// <summary>Each month.</summary>
    Monthly,

    /// <summary>Each quarter, from January.</summary>
    Quarterly,

    /// <summary>Each year.</summary>
    Yearly,
}
