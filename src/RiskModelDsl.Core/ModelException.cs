namespace RiskModelDsl;

/// <summary>Bad input. The message names the asset, constraint or line, and the setting that would mend it.</summary>
public sealed class ModelException : Exception
{
    /// <summary>Creates the exception with a message meant for the user.</summary>
    public ModelException(string message)
        : base(message)
    {
    }

    /// <summary>Creates the exception with a message meant for the user, and its cause.</summary>
    public ModelException(string message, Exception innerException)
        : base(message, innerException)
    {
    }
}
