namespace RiskModelDsl;

/// <summary>The values that a variable of your own may take.</summary>
public enum VariableType
{
    /// <summary>Any number within its bounds.</summary>
    Real,

    /// <summary>Whole numbers.</summary>
    [System.Diagnostics.CodeAnalysis.SuppressMessage("Naming", "CA1720", Justification = "It is the field's name for such a variable.")]
    Integer,

    /// <summary>0 or 1.</summary>
    Binary,
}
