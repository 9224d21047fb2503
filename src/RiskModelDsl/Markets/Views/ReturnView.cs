using static System.FormattableString;

namespace RiskModelDsl;

/// <summary>A forecast of the return of one portfolio, for <see cref="Model.WithBlackLitterman"/>.</summary>
public sealed class ReturnView
{
    internal const double UsualConfidence = 0.5;

    private ReturnView(string name, KeyValuePair<string, double>[] terms, double totalReturn, double confidence) =>
        (Name, Terms, Return, Confidence) = (name, terms, totalReturn, confidence);

    internal string Name { get; }

    internal KeyValuePair<string, double>[] Terms { get; }

    internal double Return { get; }

    internal double Confidence { get; }

    /// <summary>A view of an asset, or of a group in equal weights.</summary>
    /// <param name="name">The asset or group.</param>
    /// <param name="totalReturn">Its return for a year, with the risk-free rate in it.</param>
    /// <param name="confidence">From 0, which changes nothing, to 1, at which the view holds exactly.</param>
    public static ReturnView Of(string name, double totalReturn, double confidence = UsualConfidence) =>
        Of([new(name, 1)], totalReturn, confidence);

    /// <summary>A view of a weighted sum of assets and groups, such as one less another.</summary>
    /// <param name="weights">The weight of each.</param>
    /// <param name="totalReturn">The sum's return for a year, with the risk-free rate in each of its parts.</param>
    /// <param name="confidence">From 0, which changes nothing, to 1, at which the view holds exactly.</param>
    public static ReturnView Of(IEnumerable<KeyValuePair<string, double>> weights, double totalReturn, double confidence = UsualConfidence)
    {
        KeyValuePair<string, double>[] terms = [.. weights.Where(term => term.Value != 0)];
        string? fault = terms.Length == 0 ? "'of' must give a weight other than 0 to some asset or group."
            : !Array.TrueForAll(terms, term => double.IsFinite(term.Value)) ? "The weights under 'of' must be finite."
            : !double.IsFinite(totalReturn) ? Invariant($"'return' must be a finite number, not {totalReturn}.")
            : confidence is not (>= 0 and <= 1) ? Invariant($"'confidence' must be from 0 to 100%, not {confidence}.")
            : null;
        return fault is null ? new(string.Concat(terms.Select(Written)), terms, totalReturn, confidence) : throw new ModelException(fault);
    }

    /// <summary>The same view under a name, for results and messages. By default it is named by its portfolio.</summary>
    public ReturnView Named(string name) => string.IsNullOrWhiteSpace(name)
        ? throw new ModelException("The 'name' of a view cannot be empty.")
        : new(name, Terms, Return, Confidence);

    /// <summary>The name, the return and the confidence.</summary>
    public override string ToString() => Invariant($"{Name} returns {Return:0.##%}, with a confidence of {Confidence:0.##%}");

    private static string Written(KeyValuePair<string, double> term, int place) =>
        (place == 0 ? (term.Value < 0 ? "-" : "") : term.Value < 0 ? " - " : " + ")
        + (Math.Abs(term.Value) == 1 ? term.Key : Invariant($"{Math.Abs(term.Value):G4} {term.Key}"));
}

/// <summary>What became of one view. Returns are for a year, with the risk-free rate in them, as the view was stated.</summary>
public sealed record ViewReport
{
    internal ViewReport(ReturnView view, double prior, double posterior) =>
        (Name, Return, Confidence, Prior, Posterior) = (view.Name, view.Return, view.Confidence, prior, posterior);

    /// <summary>The view's name, or its portfolio in words.</summary>
    public string Name { get; }

    /// <summary>The return that the view states.</summary>
    public double Return { get; }

    /// <summary>The confidence that it was given.</summary>
    public double Confidence { get; }

    /// <summary>The return of its portfolio before the views.</summary>
    public double Prior { get; }

    /// <summary>The return of its portfolio after all of them.</summary>
    public double Posterior { get; }
}
