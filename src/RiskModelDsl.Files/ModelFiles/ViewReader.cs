using RiskModelDsl.Modeling;

namespace RiskModelDsl.Files.ModelFiles;

/// <summary>Reads <c>black_litterman</c> under <c>market</c>, after the groups and the benchmark that it uses.</summary>
internal static class ViewReader
{
    public const string Key = "black_litterman";

    public static string[] Keys { get; } = ["views", "prior", "tau", "adjust_covariance"];

    public static string[] ViewKeys { get; } = ["of", "return", "confidence", "name"];

    public static string[] PriorKeys { get; } = ["weights", "risk_aversion", "sharpe_ratio"];

    /// <summary>The model under the views of this market's keys, if it has any.</summary>
    public static Model Read(Model model, Entry market)
    {
        Section keys = market.Section(MarketReader.Keys);
        if (keys[Key] is not { } entry)
        {
            return model;
        }

        Section section = entry.Section(Keys);
        keys.Refuse(
            "would be replaced by the 'prior' of 'black_litterman'. Keep one", section["prior"] is null ? [] : ["expected_returns"]);
        return entry.Blame(() => model.WithBlackLitterman(
            [.. section["views"]?.Items.Select(View) ?? []],
            section["prior"] is { } prior ? prior.Blame(() => Prior(prior.Section(PriorKeys))) : null,
            section["tau"]?.Number() ?? ViewResolver.UsualTau,
            section["adjust_covariance"]?.Boolean() ?? false));
    }

    private static ReturnView View(Entry item) => item.Blame(() =>
    {
        Section keys = item.Section(ViewKeys);
        Entry of = keys.Required("of");
        IEnumerable<KeyValuePair<string, double>> weights = of.Node is Mapping
            ? of.Vector().Named ?? throw of.Expected("a name, or weights by name")
            : of.Names() is var names ? names.Select(name => KeyValuePair.Create(name, 1.0 / names.Length)) : [];
        ReturnView view =
            ReturnView.Of(weights, keys.Required("return").Number(), keys["confidence"]?.Number() ?? ReturnView.UsualConfidence);
        return keys["name"] is { } name ? view.Named(name.Text()) : view;
    });

    private static EquilibriumPrior Prior(Section keys)
    {
        (Entry weights, double? aversion, double? ratio) =
            (keys.Required("weights"), keys["risk_aversion"]?.Number(), keys["sharpe_ratio"]?.Number());
        bool isOtherWord = weights.Word is { } word
            && !(weights.Is("equal") || YamlNumber.TryParse(word, out _) || Path.HasExtension(word) || weights.Origin.Files.Exists(word));
        return !isOtherWord ? EquilibriumPrior.Weights(weights.Vector(), aversion, ratio)
            : weights.OneOf("benchmark", "risk_parity", "equal") == "benchmark" ? EquilibriumPrior.Benchmark(aversion, ratio)
            : EquilibriumPrior.RiskParity(aversion, ratio);
    }
}
