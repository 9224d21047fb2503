using System.Collections.ObjectModel;
using RiskModelDsl.Certification;
using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;
using RiskModelDsl.Results;

namespace RiskModelDsl;

/// <summary>The outcome of a solve: a certified portfolio, or the reason why there is none.</summary>
[System.Text.Json.Serialization.JsonConverter(typeof(ResultConverter))]
public sealed record Result
{
    private readonly string message;
    private Portfolio? portfolio;
    private Portfolio? incumbent;

    internal Result(Status status, string message)
    {
        Status = status;
        this.message = message;
    }

    /// <summary>What kind of outcome it is.</summary>
    public Status Status { get; internal init; }

    /// <summary>The outcome in words. Without a portfolio it gives the cause and, where there is one, the setting that mends it.</summary>
    public string Message
    {
        get => message.Length > 0 ? message : Status switch
        {
            Status.Optimal => "The portfolio is certified optimal.",
            Status.LocalOptimum => "The portfolio is a certified local optimum of a model that is not convex.",
            _ => "The weights were given, and are analysed as they are.",
        };
        internal init => message = value;
    }

    /// <summary>What the user should know about the data and the answer.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>Whether there is a <see cref="Portfolio"/>.</summary>
    public bool HasPortfolio => Valuation is not null || portfolio is { Valuation: null };

    /// <summary>The weights and their decomposition.</summary>
    /// <exception cref="InvalidOperationException">There is no portfolio. The message says why.</exception>
    public Portfolio Portfolio =>
        !HasPortfolio ? throw new InvalidOperationException($"There is no portfolio ({Words.Of(Status)}). {Message}")
        : portfolio is { } known && known.Valuation == Valuation ? known
        : portfolio = new Portfolio(State!, Valuation!);

    /// <summary>The value of what was minimised or maximised, before any normalising.</summary>
    public double? Objective => Figure.Of(Details?.Value.Objective);

    /// <summary>The largest difference between a risk share and the one that the budgets ask for.</summary>
    public double? BudgetError { get; internal init; }

    /// <summary>
    /// The scale c of a standard-deviation measure. It is infinite where an adaptive scale falls back on plain volatility.
    /// </summary>
    public double? Scale { get; internal init; }

    /// <summary>Each constraint's value and shadow price. Given weights have them even if they break some.</summary>
    public IReadOnlyList<ConstraintReport> Constraints => Details?.Value.Constraints ?? [];

    /// <summary>The value of each formula that the model defines, by name.</summary>
    public IReadOnlyDictionary<string, FormulaValue> Values => Formulas?.Value.Values ?? ReadOnlyDictionary<string, FormulaValue>.Empty;

    /// <summary>The value of each of the model's own variables, by name.</summary>
    public IReadOnlyDictionary<string, FormulaValue> Variables =>
        Formulas?.Value.Variables ?? ReadOnlyDictionary<string, FormulaValue>.Empty;

    /// <summary>The residuals of the answer, or of the point that failed.</summary>
    public Certificate? Certificate { get; internal init; }

    /// <summary>If infeasible: constraints that cannot all hold; or all that given weights break.</summary>
    public IReadOnlyList<Clash> Conflict { get; internal init; } = [];

    /// <summary>
    /// True if none of <see cref="Conflict"/> is spare. False if some may be, as when the search was stopped. Null if none was sought.
    /// </summary>
    public bool? ConflictIsMinimal { get; internal init; }

    /// <summary>
    /// If unbounded: a change of weights, with sizes that sum to 1, that stays feasible and improves the objective for ever.
    /// </summary>
    public IReadOnlyDictionary<string, double>? Direction { get; internal init; }

    /// <summary>For an integer model: the best objective that any portfolio could have, as far as the backend proved.</summary>
    public double? Bound { get; internal init; }

    /// <summary>Whether <see cref="Bound"/> was checked apart from the search. If not, it is the backend's word.</summary>
    public bool BoundIsChecked { get; internal init; }

    /// <summary>For an integer model: the distance from the objective to <see cref="Bound"/>, relative to the objective.</summary>
    public double? Gap { get; internal init; }

    /// <summary>For an integer model whose time ran out: the best portfolio so far. It is feasible, but not proved optimal.</summary>
    public Portfolio? Incumbent => IncumbentValuation is null ? incumbent : incumbent ??= new Portfolio(State!, IncumbentValuation);

    /// <summary>Who did the solving, and at what cost.</summary>
    public SolverReport Solver { get; internal init; } = NoSolver;

    internal ModelState? State { get; init; }

    /// <summary>The certified point behind the portfolio, if it was solved for.</summary>
    internal PortfolioCandidate? Candidate { get; init; }

    /// <summary>The mix without risk that a refusal names, to all its digits.</summary>
    internal double[]? RisklessMix { get; init; }

    internal Valuation? Valuation { get; init; }

    internal Valuation? IncumbentValuation { get; init; }

    internal Lazy<(double Objective, ConstraintReport[] Constraints)>? Details { get; init; }

    internal Lazy<(IReadOnlyDictionary<string, FormulaValue> Values, IReadOnlyDictionary<string, FormulaValue> Variables)>? Formulas
    {
        get;
        init;
    }

    internal SolveLog? Log { get; init; }

    private static SolverReport NoSolver { get; } = new("none", 0, 0, [], []);

    /// <summary>The compiled program, what the backend was given, and why that backend was chosen.</summary>
    public string Explain() => Log?.ToString() ?? "Nothing was compiled.";

    /// <summary>The same outcome with every figure computed, so that it keeps neither the market nor the program alive.</summary>
    internal Result WithoutMarket()
    {
        _ = (Details?.Value, Formulas?.Value);
        return this with
        {
            portfolio = HasPortfolio ? Portfolio.WithoutMarket() : null,
            incumbent = Incumbent?.WithoutMarket(),
            State = null,
            Candidate = null,
            Valuation = null,
            IncumbentValuation = null,
            Log = Log?.WithoutPrograms(),
        };
    }

    /// <summary>Two results are equal only if they are the same one.</summary>
    public bool Equals(Result? other) => ReferenceEquals(this, other);

    /// <inheritdoc/>
    public override int GetHashCode() => System.Runtime.CompilerServices.RuntimeHelpers.GetHashCode(this);

    /// <summary>The status, the message, the warnings and the weights.</summary>
    public override string ToString() => string.Join('\n', [
        $"{Words.Of(Status)}: {Message}",
        .. Warnings.Select(warning => $"warning: {warning}"),
        .. HasPortfolio ? [Portfolio.ToString()] : Array.Empty<string>()]);
}
