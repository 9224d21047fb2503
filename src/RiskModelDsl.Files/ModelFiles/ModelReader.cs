namespace RiskModelDsl.Files.ModelFiles;

/// <summary>Builds the model from the keys at the top of the file, once its market is read.</summary>
internal static class ModelReader
{
    public const int Version = 1;

    public static string[] Keys { get; } =
    [
        "market", "version", "assets", "groups", "risk", "objective", "long_only", "constraints", "normalize", "leverage", "benchmark",
        "attributes", "parameters", "variables", "markets", "holdings", "define", "funds", "clusters", "solver", "backtest",
        "trading", "cash", "stresses", "report", "$schema",
    ];

    public static string[] BacktestKeys { get; } = ["window", "min_window", "rebalance", "lag", "cost", "confidence", "levered"];

    public static string[] ClusterKeys { get; } = ["count", "linkage"];

    /// <summary>The top of the file. Its version is judged first, because a later one may have keys that this one lacks.</summary>
    public static Section Top(Entry root)
    {
        if (root.Node is not Mapping)
        {
            throw root.Error("A model file is a map of keys, and needs at least 'market', as in 'market: {prices: prices.csv}'.");
        }

        if (root.Children.FirstOrDefault(child => Entry.Fold(child.Key) == "version") is { IsEmpty: false } version
            && version.Number() != Version)
        {
            throw version.Error($"'version: {version.Word}' is not known. This release reads version {Version} of the model file.");
        }

        return root.Section(Keys);
    }

    public static Model Read(Section top, MarketData data)
    {
        data = FundReader.Read(top["funds"], data);
        Model model = Model.For(data.Market);
        void Apply(string key, Func<Entry, Model> change) => model = top[key] is { } entry ? entry.Blame(() => change(entry)) : model;

        Apply("benchmark", benchmark => data.Market.Benchmark is null ? model.WithBenchmark(benchmark.Vector()) : model);
        Apply("holdings", holdings => DeskReader.Holdings(model, holdings));
        Apply("cash", cash => DeskReader.Cash(model, cash));
        Apply("attributes", attributes => SymbolReader.Attributes(model, attributes, data));
        Apply("groups", groups => WithGroups(model, groups, data));
        Apply("market", market => ViewReader.Read(model, market));
        Apply("clusters", clusters => WithClusters(model, clusters.Section(ClusterKeys)));
        Apply("risk", risk => model.WithRisk(RiskReader.Forms.Read(risk)));
        Apply("parameters", parameters => SymbolReader.Parameters(model, parameters));
        Apply("variables", variables => SymbolReader.Variables(model, variables));
        Apply("markets", markets => SymbolReader.Markets(model, markets));
        Apply("stresses", stresses => DeskReader.Stresses(model, stresses));
        Apply("trading", trading => DeskReader.Trading(model, trading));
        Apply("report", report => DeskReader.Report(model, report));
        Apply("define", definitions => SymbolReader.Definitions(model, definitions));
        Apply("objective", objective => ObjectiveReader.Forms.Read(objective)(model));
        Apply("long_only", longOnly => model.LongOnly(longOnly.Boolean()));
        Apply(
            "constraints",
            list => list.Items.Aggregate(
                model, (before, item) => item.Blame(() => before.SubjectTo(QuantityReader.Constraint(item, before.Scope)))));
        Apply("normalize", normalize => model.Normalize(normalize.Boolean()));
        Apply("leverage", leverage => model.WithLeverage(leverage.Section("volatility").Required("volatility").Number()));
        Apply("solver", solver => SolverReader.Read(model, solver));

        // Only now is it known which weights can be negative, and some formulas are convex only for those that cannot.
        top.Entry.Blame(() => model.Goal);

        // A file of costs is read now, so that it counts among the inputs and its warnings reach the result.
        _ = top["backtest"]?.Section(BacktestKeys) is { } backtest && top.Entry.Origin.ForBacktest ? BacktestReader.Costs(backtest) : null;
        return model;
    }

    private static Model WithClusters(Model model, Section keys) =>
        model.WithClusters(keys.Required("count").Integer(), keys["linkage"]?.Choice<Linkage>() ?? Linkage.Single);

    /// <summary>The groups in their order, except that each comes after the groups that it holds.</summary>
    private static List<Entry> InnerFirst(Entry[] groups, Market market)
    {
        Dictionary<string, Entry> byName = groups.DistinctBy(group => group.Key, StringComparer.OrdinalIgnoreCase)
            .ToDictionary(group => group.Key, StringComparer.OrdinalIgnoreCase);
        IEnumerable<Entry> Held(Entry group) => (group.IsEmpty ? [] : group.Names())
            .Where(member => !market.Labels.TryFind(member, out _) && market.Factors?.Labels.TryFind(member, out _) != true)
            .Select(byName.GetValueOrDefault).OfType<Entry>().Where(inner => inner != group);

        (List<Entry> ordered, HashSet<Entry> placed) = ([], []);
        for (Entry[] left = groups; left.Length > 0; left = Array.FindAll(left, group => !placed.Contains(group)))
        {
            int before = ordered.Count;
            ordered.AddRange(left.Where(group => Held(group).All(placed.Contains) && placed.Add(group)));
            if (ordered.Count == before)
            {
                throw left[0].Error($"The groups {Spelling.List(left.Select(group => $"'{group.Key}'"))} hold each other in a circle.");
            }
        }

        return ordered;
    }

    private static Model WithGroups(Model model, Entry groups, MarketData data)
    {
        if (groups.IsEmpty || (groups.Node is Mapping && !FileFormat.IsReference(groups)))
        {
            return InnerFirst([.. groups.Children], model.Market).Aggregate(
                model, (before, group) => group.Blame(() => before.WithGroup(group.Key, group.IsEmpty ? [] : group.Names())));
        }

        if (groups.Node is Sequence)
        {
            throw groups.Expected("a map from each group's name to its members, or a file", "Leave out the '-' before each name.");
        }

        // A file may classify all of the data, of which 'assets' chose a part.
        string[] known = [.. data.NamesInData, .. data.Market.Factors?.Names ?? []];
        foreach ((string name, string[] members) in groups.Origin.Files.Groups(groups, known))
        {
            string[] chosen = [.. members.Where(member => !data.IsLeftOut(member))];
            model = chosen.Length > 0 ? model.WithGroup(name, chosen) : model;
        }

        return model;
    }
}
