namespace RiskModelDsl.Testing;

/// <summary>One check of the <see cref="Conformance"/> suite on one backend, to be listed as a test of its own.</summary>
public sealed class ConformanceCheck
{
    private readonly Action check;

    internal ConformanceCheck(string name, Action check) => (Name, this.check) = (name, check);

    /// <summary>What is checked. No two checks of a suite have the same name.</summary>
    public string Name { get; }

    /// <summary>Runs the check.</summary>
    /// <exception cref="VerificationException">The backend does not pass, or throws.</exception>
    public void Verify()
    {
        if (Failure() is { } failure)
        {
            throw new VerificationException(failure);
        }
    }

    /// <summary>Its name.</summary>
    public override string ToString() => Name;

    internal string? Failure()
    {
        try
        {
            check();
            return null;
        }
        catch (Exception error)
        {
            return $"{Name}: {VerificationException.Describe(error)}";
        }
    }
}
