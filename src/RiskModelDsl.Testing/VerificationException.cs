namespace RiskModelDsl.Testing;

/// <summary>A law is broken, or a backend does not conform. Every test framework takes it as a failed test.</summary>
public sealed class VerificationException : Exception
{
    internal VerificationException(string message)
        : base(message)
    {
    }
}
