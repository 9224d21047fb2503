using static RiskModelDsl.Expressions.BarrierWords;
using static RiskModelDsl.Expressions.CurvedWords;
using static RiskModelDsl.Expressions.IntegerWords;
using static RiskModelDsl.Expressions.LinearWords;
using static RiskModelDsl.Expressions.PortfolioWords;
using static RiskModelDsl.Expressions.RiskWords;
using static RiskModelDsl.Expressions.ShareWords;
using static RiskModelDsl.Expressions.VectorWords;

namespace RiskModelDsl.Expressions;

/// <summary>The table of all words.</summary>
internal static class Vocabulary
{
    public static IReadOnlyList<Word> All { get; } =
    [
        Budget, Weight, Linear, FactorExposure, ExpectedReturn, ExcessReturn, TotalReturn,
        Variance, Volatility, Risk, SumOfSquares, GrossExposure, Turnover, TrackingError, DeskWords.Cash, DeskWords.Loss,
        Weights, Benchmark, Active, Current, Trade, Equal, ExpectedReturns, Volatilities, Exposure, ActiveExposure,
        FundWords.LookThroughWeights, Infinity,
        Sum, Dot, By, WeightedAverage,
        MeanWord.Mean,
        Abs, Pos, Neg, Exp, Max, Norm, SumLargest, HuberLoss, Min, Sqrt, Log, SumSmallest, Entropy,
        BarrierWords.Barrier, AnyDivergence, Kl, ReverseKlWord, Hellinger, Amari,
        BudgetError, RiskShare, ActiveRiskShare,
        Cardinality, CountOf, SumAboveLevel,
    ];

    private static Dictionary<string, Word> ByName { get; } = All.ToDictionary(word => word.Name, StringComparer.OrdinalIgnoreCase);

    public static Word? Find(string name) => ByName.GetValueOrDefault(name);

    /// <summary>The words for a name that is neither a word nor one of the user's own.</summary>
    public static string Unknown(string kind, string name, IEnumerable<string> own) => UsualWordFor(name.ToLowerInvariant()) is { } word
        ? $"Unknown {kind} '{name}'. Did you mean '{word}'?"
        : Spelling.Misspelt(kind, name, [.. own, .. All.Select(each => each.Name)])
            + (kind == "name" ? " A name is a word of the language, or one of 'attributes', 'parameters', 'define' or 'variables'." : "");

    // What other languages call our words.
    private static string? UsualWordFor(string name) => name switch
    {
        "x" or "weights" => "w",
        "ln" => "log",
        "maximum" or "largest" => "max",
        "minimum" or "smallest" => "min",
        "quad_form" or "var" => "variance",
        "vol" or "std" or "sigma" => "volatility",
        "mu" or "returns" => "expected_returns",
        "group" => "weight",
        "avg" => "average",
        "te" => "tracking_error",
        _ => null,
    };
}
