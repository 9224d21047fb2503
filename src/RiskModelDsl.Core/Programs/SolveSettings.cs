namespace RiskModelDsl.Programs;

/// <summary>What a backend is asked for.</summary>
public sealed record SolveSettings
{
    /// <summary>The scale-free residual at which the certificate will pass. Aim lower where that is cheap.</summary>
    public double Tolerance { get; init; } = 1e-8;

    /// <summary>The most iterations; the backend's own default if null.</summary>
    public int? MaxIterations { get; init; }

    /// <summary>The time that is left; no limit if null.</summary>
    public TimeSpan? TimeLimit { get; init; }

    /// <summary>A point to start from, which need not be feasible. Do not write to it.</summary>
    public double[]? Start { get; init; }

    /// <summary>Whether to record each iteration's residual.</summary>
    public bool Trace { get; init; }

    /// <summary>Is told each residual that an <see cref="IterationGuard"/> records.</summary>
    internal Action<double>? OnIteration { get; init; }

    /// <summary>For an integer program: to be called with the best point and bound so far, which outlast a cancellation.</summary>
    public Action<Solution>? OnProgress { get; init; }

    /// <summary>For an integer program: the search may stop once its bound is within this share of its best objective.</summary>
    public double Gap { get; init; }

    /// <summary>For an integer program: a <c>BoundProof</c> to fill in, so that the bound is checked and not taken on trust.</summary>
    internal object? Proof { get; init; }
}
