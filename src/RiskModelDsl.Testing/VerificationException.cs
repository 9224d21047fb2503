namespace RiskModelDsl.Testing;

/// <summary>A law is broken, or a backend does not conform. Every test framework takes it as a failed test.</summary>
public sealed class VerificationException : Exception
{
    internal VerificationException(string message)
        : base(message)
    {
    }

    /// <summary>What a report says of an exception that ended a check.</summary>
    internal static string Describe(Exception error) =>
        error is VerificationException ? error.Message : $"It threw {error.GetType().Name}: {error.Message}";
}
