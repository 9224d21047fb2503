namespace RiskModelDsl.Files.ModelFiles;

/// <summary>Reads <c>objective</c>, as the change that gives it to a model.</summary>
internal static class ObjectiveReader
{
    public static Forms<Func<Model, Model>> Forms { get; } = new("objective")
    {
        { "risk_budget", ["budgets", "alpha", "over", "within", "signs", "fit", "target"], options => model => RiskBudget(model, options) },
        { "risk_based", ["gamma", "delta", "characteristic"], options => model => RiskBased(model, options) },
        { "min_risk", [], _ => model => model.MinRisk() },
        { "max_return", [], _ => model => model.MaxReturn() },
        { "mean_variance", ["risk_aversion"], options => model => model.MeanVariance(options.Required("risk_aversion").Number()) },
        { "max_sharpe", [], _ => model => model.MaxSharpe() },
        { "max_ratio", [], _ => model => model.MaxRatio() },
        { "max_diversification", [], _ => model => model.MaxDiversification() },
        { "min_concentration", ["index", "over"], options => model => MinConcentration(model, options) },
        { "hierarchical", ["linkage", "split"], options => model => Hierarchical(model, options) },
        { "minimize", terms => model => model.Minimize(Sum(model, terms)) },
        { "maximize", terms => model => model.Maximize(Sum(model, terms)) },
        { "weights", weights => model => model.Weights(weights.Vector()) },
        { "equal_weight", [], _ => model => model.EqualWeight() },
        { "inverse_volatility", ["budgets"], options => model => model.InverseVolatility(options["budgets"]?.Vector()) },
    };

    private static Model RiskBudget(Model model, Section options)
    {
        Over over = options["over"]?.Choice<Over>() ?? Over.Assets;
        options.Refuse("spreads a group's budget, so it needs 'over: groups'", over == Over.Assets ? ["within"] : []);
        model = model.RiskBudget(
            options["budgets"]?.Vector(),
            options["alpha"]?.Number() ?? -1,
            over,
            options["within"]?.Choice<Within>() ?? Within.Equal,
            options["signs"]?.Vector(),
            options["fit"]?.Choice<Fit>() ?? Fit.Ratio);
        return options["target"] is { } target ? model.WithRiskTarget(target.Number()) : model;
    }

    private static Model RiskBased(Model model, Section options) =>
        model.RiskBased(options["gamma"]?.Number() ?? 1, options["delta"]?.Number() ?? 0, options["characteristic"]?.Vector());

    private static Model Hierarchical(Model model, Section options) => model.Hierarchical(
        options["linkage"]?.Choice<Linkage>() ?? Linkage.Single, options["split"]?.Choice<HierarchicalSplit>() ?? HierarchicalSplit.Halves);

    private static Model MinConcentration(Model model, Section options) => model.MinConcentration(
        options["index"]?.Choice<ConcentrationIndex>() ?? ConcentrationIndex.Herfindahl, options["over"]?.Choice<Over>() ?? Over.Assets);

    private static Quantity Sum(Model model, Entry terms)
    {
        // Each term's names are checked by themselves, so that a fault gets the line of its term.
        Quantity Checked(Entry item) => item.Blame(() =>
        {
            Quantity term = QuantityReader.Term(item, model.Scope);
            term.Resolve(new Expressions.Resolver(model.Scope.Provisional));
            return term;
        });

        return terms.Items.Any() ? Quantity.Sum(terms.Items.Select(Checked))
            : throw terms.Error($"'{terms.Key}' needs a formula, or a list of terms such as [variance].");
    }
}
