namespace RiskModelDsl;

/// <summary>The values that a variable of your own may take.</summary>
public enum VariableType
{
    /// <summary>Any number within its bounds.</summary>
    Real,

    /// <summary>Whole numbers.</summary>
    Integer,

    /// <summary>0 or 1.</summary>
    Binary,
}
