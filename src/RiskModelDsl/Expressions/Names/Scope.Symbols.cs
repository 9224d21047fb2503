using System.Collections.Immutable;

namespace RiskModelDsl.Expressions;

// The names that only formulas use. Attributes, parameters, definitions and variables share one set of names, and each hides a word of
// its name, so that a word which a later release adds changes no model.
internal sealed partial class Scope
{
    private ImmutableDictionary<string, object> symbols = ImmutableDictionary.Create<string, object>(StringComparer.OrdinalIgnoreCase);

    // A table's heading "ESG score" is also esg_score, "Yield (%)" yield and "Spread (bp)" spread. Such a spelling hides nothing.
    private ImmutableDictionary<string, object> plainNames = ImmutableDictionary.Create<string, object>(StringComparer.OrdinalIgnoreCase);

    public ImmutableList<AttributeColumn> Attributes { get; private set; } = [];

    public ImmutableList<KeyValuePair<string, ModelVector>> Parameters { get; private set; } = [];

    public ImmutableList<Definition> Definitions { get; private set; } = [];

    public ImmutableList<Declaration> Variables { get; private set; } = [];

    /// <summary>The further markets, each with the model's assets in the model's order.</summary>
    public ImmutableList<KeyValuePair<string, Market>> Markets { get; private set; } = [];

    public IEnumerable<string> Symbols => symbols.Keys;

    /// <summary>
    /// An <see cref="AttributeColumn"/>, a <see cref="ModelVector"/>, a <see cref="Definition"/> or a <see cref="Declaration"/>.
    /// </summary>
    public object? Symbol(string name) => symbols.GetValueOrDefault(name) ?? plainNames.GetValueOrDefault(name);

    public AttributeColumn Attribute(string name) => Symbol(name) as AttributeColumn ?? throw new ModelException(Attributes.IsEmpty
        ? $"Unknown attribute '{name}'. The model has no 'attributes'."
        : Spelling.Unknown("attribute", name, Attributes.Select(attribute => attribute.Name)));

    public Market MarketNamed(string name) => Markets.Find(entry => entry.Key.Equals(name, StringComparison.OrdinalIgnoreCase)).Value
        ?? throw new ModelException(Markets.IsEmpty
            ? $"Unknown market '{name}'. The model has no further 'markets'."
            : Spelling.Unknown("market", name, Markets.Select(entry => entry.Key)));

    public Scope WithAttribute(AttributeColumn attribute) => WithSymbol(attribute.Name, attribute, scope =>
    {
        scope.Attributes = Attributes.Add(attribute);
        scope.plainNames = plainNames.SetItems(PlainSpellings(attribute.Name)
            .Where(plain => Symbol(plain) is null && Vocabulary.Find(plain) is null)
            .Select(plain => KeyValuePair.Create(plain, (object)attribute)));
    });

    public Scope WithParameter(string name, ModelVector value) =>
        WithSymbol(name, value, scope => scope.Parameters = Parameters.Add(new(name, value)));

    public Scope WithDefinition(string name, Formula formula)
    {
        (int size, int depth) = Expanded(formula, $"'{name}', written out,");
        var definition = new Definition(name, WithWordsFixed(formula), size, depth);
        return WithSymbol(name, definition, scope => scope.Definitions = Definitions.Add(definition));
    }

    public Scope WithVariable(Declaration variable)
    {
        variable.Range(Assets);
        return Symbol(variable.Name) is Declaration known && known.Matches(variable, Assets)
            ? this
            : WithSymbol(variable.Name, variable, scope => scope.Variables = Variables.Add(variable));
    }

    /// <summary>With the variables that were declared in these formulas.</summary>
    public Scope WithVariablesOf(Formula? formula) => formula is not { DeclaresVariables: true } ? this
        : formula.Parts().OfType<Declared>().Select(use => use.Variable).Distinct()
            .Aggregate(this, (scope, variable) => scope.WithVariable(variable));

    public Scope WithMarket(string name, Market other)
    {
        Require.That(!string.IsNullOrWhiteSpace(name), $"A market needs a name.");
        Require.That(
            !Markets.Exists(entry => entry.Key.Equals(name, StringComparison.OrdinalIgnoreCase)), $"The market '{name}' is defined twice.");
        string[] lacking = [.. Assets.Where(asset => !other.Labels.TryFind(asset, out _))];
        Require.That(lacking.Length == 0, $"The market '{name}' must have every asset of the model, and lacks {Spelling.List(lacking)}.");
        return With(scope => scope.Markets = Markets.Add(new(name, other.Assets.SequenceEqual(Assets) ? other : other.Select(Assets))));
    }

    /// <summary>Without any of these names, for a <see cref="Rebinding"/> to add them anew.</summary>
    public Scope WithoutSymbols() => symbols.IsEmpty && Markets.IsEmpty ? this : With(scope =>
    {
        (scope.symbols, scope.plainNames) = (symbols.Clear(), plainNames.Clear());
        (scope.Attributes, scope.Parameters, scope.Definitions, scope.Variables, scope.Markets) = ([], [], [], [], []);
    });

    /// <summary>The size and the depth of a formula with its definitions written out. It throws if they pass the limits.</summary>
    public (int Size, int Depth) Expanded(Formula formula, string what)
    {
        Definition[] used = Definitions.IsEmpty
            ? []
            : [.. formula.Parts().OfType<Name>().Select(name => Symbol(name.Text)).OfType<Definition>()];
        int depth = formula.Depth + used.Select(definition => definition.Depth + 1).DefaultIfEmpty().Max();
        return (Formula.CheckedSize(formula.Size + used.Sum(definition => (long)definition.Size), depth, what), depth);
    }

    private static string[] PlainSpellings(string heading)
    {
        string[] words = string.Concat(heading.Select(letter => char.IsLetterOrDigit(letter) ? letter : ' '))
            .Split(' ', StringSplitOptions.RemoveEmptyEntries);
        bool endsInUnit = heading is [.., ')' or ']'] && words is [_, .., "bp" or "bps" or "pct" or "percent"];
        return FormulaTokens.IsPlain(heading) ? [] : [string.Join('_', words), string.Join('_', endsInUnit ? words[..^1] : words)];
    }

    // A later definition may hide a word. The earlier ones keep the word, so that none can come to refer to itself.
    private Formula WithWordsFixed(Formula formula) => formula switch
    {
        Name name when Symbol(name.Text) is null && Vocabulary.Find(name.Text) is { } word => new Call(word) { Excerpt = name.Excerpt },
        Selected selected => selected.With([WithWordsFixed(selected.Vector), selected.Criteria]),
        Call call => call.With([.. call.Children.Select((argument, k) =>
            argument is not null && call.Word.Parameters[k].Kind < ParameterKind.Selection ? WithWordsFixed(argument) : argument)]),
        _ => formula.With([.. formula.Children.Select(child => WithWordsFixed(child!))]),
    };

    private Scope WithSymbol(string name, object meaning, Action<Scope> list)
    {
        Require.That(!string.IsNullOrWhiteSpace(name), $"An attribute, a parameter, a definition or a variable needs a name.");
        string kind = Symbol(name) switch
        {
            AttributeColumn => "an attribute",
            Definition => "a definition",
            Declaration => "another variable",
            _ => "a parameter",
        };

        // One heading may be the plain spelling of another, and then means itself.
        bool isFree = meaning is AttributeColumn ? !symbols.ContainsKey(name) : Symbol(name) is null;
        Require.That(isFree, $"The name '{name}' is already that of {kind}. Choose another.");
        return With(scope =>
        {
            scope.symbols = symbols.Add(name, meaning);
            list(scope);
        });
    }
}
