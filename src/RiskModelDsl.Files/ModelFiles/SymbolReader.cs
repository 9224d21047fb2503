namespace RiskModelDsl.Files.ModelFiles;

/// <summary>Reads the keys that give formulas their names: attributes, parameters, variables, markets and definitions.</summary>
internal static class SymbolReader
{
    public static string[] VariableKeys { get; } = ["min", "max", "type", "each"];

    public static Model Attributes(Model model, Entry attributes, MarketData data) =>
        attributes.Node is Mapping && !FileFormat.IsReference(attributes)
            ? Each(model, attributes, "its values", (before, attribute) => Attribute(before, attribute, data))
            : attributes.Items.SelectMany(file => file.Origin.Files.Attributes(file, Tables.AttributeValues.RowsOf(model)))
                .Aggregate(model, (before, column) => column.AddTo(before, column.Heading));

    public static Model Parameters(Model model, Entry parameters) =>
        Each(model, parameters, "a number or a vector", (before, parameter) => before.WithParameter(parameter.Key, parameter.Vector()));

    public static Model Definitions(Model model, Entry definitions) =>
        Each(model, definitions, "a formula", (before, definition) => before.Define(definition.Key, definition.Text("a formula")));

    public static Model Variables(Model model, Entry variables) =>
        Each(model, variables, "its 'min', 'max', 'type' and 'each'", (before, variable) => before.WithVariable(Variable(variable)));

    public static Model Markets(Model model, Entry markets) =>
        Each(
            model, markets, "the keys of a market",
            (before, market) => before.WithMarket(market.Key, MarketReader.Further(market, model.Market)));

    private static Model Each(Model model, Entry map, string value, Func<Model, Entry, Model> add) => map.Node is Mapping || map.IsEmpty
        ? map.Children.Aggregate(model, (before, child) => child.Blame(() => add(before, child)))
        : throw map.Expected($"a map from each name to {value}");

    private static Quantity Variable(Entry entry)
    {
        Section keys = entry.Section(VariableKeys);
        VariableType type = keys["type"]?.Choice<VariableType>() ?? VariableType.Real;
        return keys["each"]?.OneOf("asset") is null
            ? Quantities.Variable(
                entry.Key, keys["min"]?.Number() ?? double.NegativeInfinity, keys["max"]?.Number() ?? double.PositiveInfinity, type)
            : Quantities.VariablePerAsset(entry.Key, keys["min"]?.Vector(), keys["max"]?.Vector(), type);
    }

    // An attribute has numbers if every value that it has is one.
    private static Model Attribute(Model model, Entry attribute, MarketData data)
    {
        if (FileFormat.IsReference(attribute)
            || (attribute.Node is Scalar && !attribute.IsEmpty && !YamlNumber.TryParse(attribute.Word!, out _)))
        {
            return attribute.Origin.Files.Attribute(attribute, Tables.AttributeValues.RowsOf(model)).AddTo(model, attribute.Key);
        }

        Entry[] values = attribute.Node switch
        {
            Sequence => [.. attribute.Items],
            Mapping => [.. attribute.Children.Where(child => !data.IsLeftOut(child.Key))],
            _ => throw attribute.Expected("a list in the order of the assets, a map by name, or a file"),
        };
        Entry[] given = Array.FindAll(values, value => !value.IsEmpty);
        bool hasNumbers = Array.TrueForAll(given, value => YamlNumber.TryParse(value.Text("a number or a label"), out _));
        return (hasNumbers, attribute.Node) switch
        {
            (true, Sequence) =>
                model.WithAttribute(attribute.Key, Array.ConvertAll(values, value => value.IsEmpty ? double.NaN : value.Number())),
            (true, _) => model.WithAttribute(
                attribute.Key, ModelVector.ByName(given.Select(value => KeyValuePair.Create(value.Key, value.Number())))),
            (false, Sequence) => model.WithAttribute(attribute.Key, values.Select(value => value.IsEmpty ? null : value.Text())),
            _ => model.WithAttribute(attribute.Key, given.Select(value => KeyValuePair.Create(value.Key, value.Text()))),
        };
    }
}
