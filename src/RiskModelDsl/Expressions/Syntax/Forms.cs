namespace RiskModelDsl.Expressions;

internal sealed class Literal(double value) : Formula(value)
{
    public double Value => value;
}

/// <summary>An attribute, parameter, definition, variable or word; in a selection, an asset, group, label or factor.</summary>
internal sealed class Name(string text) : Formula(text)
{
    public string Text => text;
}

/// <summary>A vector of numbers.</summary>
internal sealed class Data(ModelVector vector) : Formula(vector)
{
    public ModelVector Vector => vector;
}

/// <summary>A variable that was declared in code, where it is used.</summary>
internal sealed class Declared(Declaration variable) : Formula(variable.Name)
{
    public Declaration Variable => variable;
}

/// <summary>A function that the user gave as code.</summary>
internal sealed class Code(UserFunction function) : Formula(function)
{
    public UserFunction Function => function;
}

/// <summary>The items of a parameter that takes any number of them.</summary>
internal sealed class Items(params Formula[] items) : Formula(nameof(Items), items)
{
    public Formula[] All { get; } = items;

    public static Items Of(IEnumerable<string> names) => new([.. names.Select(name => new Name(name))]);

    public override Formula With(Formula?[] children) => new Items([.. children.OfType<Formula>()]);
}

/// <summary>A word, with an argument for each of its parameters; null where it is left out.</summary>
internal sealed class Call(Word word, params Formula?[] arguments)
    : Formula(word, [.. word.Parameters.Select((_, k) => arguments.ElementAtOrDefault(k))])
{
    public Word Word => word;

    public Formula? this[string parameter] => Children[word.IndexOf(parameter)];

    public override Formula With(Formula?[] children) => new Call(word, children) { Excerpt = Excerpt };
}

/// <summary>Terms that are added, or subtracted where their sign is '-'.</summary>
internal sealed class Series(string signs, Formula[] terms) : Formula(signs, terms)
{
    public string Signs => signs;

    public Formula[] Terms { get; } = terms;

    public static Series Negated(Formula term) => new("-", [term]);

    public override Formula With(Formula?[] children) => new Series(signs, [.. children.OfType<Formula>()]) { Excerpt = Excerpt };
}

/// <summary>A product, a quotient or a power.</summary>
internal sealed class Operation(char symbol, Formula left, Formula right) : Formula(symbol, left, right)
{
    public char Symbol => symbol;

    public Formula Left => left;

    public Formula Right => right;

    public override Formula With(Formula?[] children) => new Operation(symbol, children[0]!, children[1]!) { Excerpt = Excerpt };
}

/// <summary>The elements of a vector that any of the criteria, which are names and tests, picks.</summary>
internal sealed class Selected(Formula vector, Items criteria) : Formula(nameof(Selected), vector, criteria)
{
    public Formula Vector => vector;

    public Items Criteria => criteria;

    public override Formula With(Formula?[] children) => new Selected(children[0]!, (Items)children[1]!) { Excerpt = Excerpt };
}

/// <summary>One comparison, or two in a chain: a rule, or in a selection the test of an attribute.</summary>
/// <param name="relations">Each is &lt;=, &gt;=, =, &lt;, &gt; or !=.</param>
/// <param name="sides">One more than there are relations.</param>
internal sealed class Relation(string[] relations, Formula[] sides) : Formula(string.Join(' ', relations), sides)
{
    public string[] Relations => relations;

    public Formula[] Sides { get; } = sides;

    public override Formula With(Formula?[] children) => new Relation(relations, [.. children.OfType<Formula>()]) { Excerpt = Excerpt };
}
