using RiskModelDsl.Testing.Judging;

namespace RiskModelDsl.Testing;

/// <summary>
/// A statement about a strategy, which is a function from a market to a model. It is tried on generated samples, and one that breaks it
/// is shrunk. A solve that fails, is refused or throws breaks every law. The library's own are in <see cref="Laws"/>.
/// </summary>
public sealed class Law
{
    private readonly Action<Subject> judge;

    internal Law(string name, Action<Subject> judge) => (Name, this.judge) = (name, judge);

    /// <summary>What reports call it.</summary>
    public string Name { get; }

    /// <summary>The markets that the law speaks of. It is tried on these, unless the options choose some.</summary>
    internal MarketKinds Markets { get; init; } = MarketKinds.All;

    /// <summary>A law of your own, about each portfolio that the strategy gives.</summary>
    public static Law That(string name, Func<Market, Portfolio, bool> holds)
    {
        ArgumentNullException.ThrowIfNull(holds);
        return new(name, subject => Demand.That(
            holds(subject.Sample.Market, subject.Portfolio),
            $"It does not hold for the weights {Generation.Figures.Text(subject.Weights)}."));
    }

    /// <summary>
    /// A law of your own, about the whole result on each sample. It also sees the results that say there is no portfolio.
    /// </summary>
    /// <param name="name">What reports call it.</param>
    /// <param name="holds">Is given the sample and the strategy's result on it.</param>
    public static Law About(string name, Func<Sample, Result, bool> holds)
    {
        ArgumentNullException.ThrowIfNull(holds);
        return new(name, subject =>
        {
            Result result =
                subject.Outcome.Status is Status.Infeasible or Status.Unbounded or Status.NoSolution ? subject.Outcome : subject.Result;
            Demand.That(holds(subject.Sample, result), $"It does not hold for this result. {result}");
        });
    }

    /// <summary>Tries the law on generated markets, and reports what it finds.</summary>
    public LawReport Check(Func<Market, Model> strategy, LawOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(strategy);
        return CheckSamples(sample => strategy(sample.Market), options);
    }

    /// <summary>As <see cref="Check"/>, for a strategy that also takes generated budgets and constraints.</summary>
    public LawReport CheckSamples(Func<Sample, Model> strategy, LawOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(strategy);
        options ??= new();
        return new LawRun(sample => judge(new Subject(sample, strategy)))
            .Report(Name, options.Markets == MarketKinds.All ? options with { Markets = Markets } : options);
    }

    /// <summary>Tries the law on generated markets, and throws unless it holds.</summary>
    /// <exception cref="VerificationException">It is broken, or most samples miss its conditions. The message is the report.</exception>
    public void Verify(Func<Market, Model> strategy, LawOptions? options = null) => Insist(Check(strategy, options));

    /// <summary>As <see cref="Verify"/>, for a strategy that also takes generated budgets and constraints.</summary>
    /// <exception cref="VerificationException">It is broken, or most samples miss its conditions. The message is the report.</exception>
    public void VerifySamples(Func<Sample, Model> strategy, LawOptions? options = null) => Insist(CheckSamples(strategy, options));

    /// <summary>Its name.</summary>
    public override string ToString() => Name;

    private static void Insist(LawReport report) => Demand.That(report.Holds, $"{report}");
}
