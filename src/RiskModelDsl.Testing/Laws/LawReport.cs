using static System.FormattableString;

namespace RiskModelDsl.Testing;

/// <summary>How a strategy fared under a law.</summary>
public sealed class LawReport
{
    private readonly string law;
    private readonly LawOptions options;

    internal LawReport(string law, LawOptions options, int passed, Sample? counterexample, string reason) =>
        (this.law, this.options, Passed, Counterexample, Reason) = (law, options, passed, counterexample, reason);

    /// <summary>Whether no sample broke the law, and at least half of them met its conditions.</summary>
    public bool Holds => Counterexample is null && 2 * Passed >= options.Count;

    /// <summary>The number of samples that met the law's conditions and kept it, before any broke it.</summary>
    public int Passed { get; }

    /// <summary>A sample that breaks the law, shrunk as far as it still does; null if none was found.</summary>
    public Sample? Counterexample { get; }

    /// <summary>What is wrong with the counterexample, or which condition the last sample did not meet; empty if the law holds.</summary>
    public string Reason { get; }

    /// <summary>The seed with which the run can be repeated.</summary>
    public int Seed => options.Seed;

    /// <summary>The verdict and the seed, and any counterexample as a model file.</summary>
    public override string ToString() =>
        Counterexample is not null ? Invariant($"The law '{law}' is broken (seed {Seed}). {Reason}\n{Counterexample}")
        : Holds ? Invariant($"The law '{law}' holds on the {Passed} of {options.Count} samples that meet its conditions (seed {Seed}).")
        : Passed > 0
            ? Invariant($"The law '{law}' is not shown: only {Passed} of {options.Count} samples fit it (seed {Seed}). It needs {Reason}.")
        : Invariant($"The law '{law}' was not tested: none of {options.Count} samples fits it (seed {Seed}). It needs {Reason}.");
}
