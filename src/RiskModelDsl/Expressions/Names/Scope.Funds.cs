namespace RiskModelDsl.Expressions;

// The names of what funds hold. They have a scope of their own, with groups and attributes, whose assets are the same on every market.
internal sealed partial class Scope
{
    /// <summary>Null unless the assets are funds.</summary>
    public Scope? Underlying { get; private set; } = market.LookThrough is { } funds ? new Scope(funds.Underlying) : null;

    public LookThrough Funds(string user) =>
        Market.LookThrough ?? throw new ModelException($"'{user}' sees through funds to what they hold, and the model has no 'funds'.");

    /// <summary>Whether these names are meant for what the funds hold: one of them is known there alone.</summary>
    public bool NamesHoldings(IEnumerable<string> names) => Underlying is { } inner && names.Any(name => inner.Knows(name) && !Knows(name));

    /// <summary>The scope in which the elements of a vector with these labels have their names.</summary>
    public Scope Of(Labels? labels) => labels?.Kind == LookThrough.Kind ? Underlying ?? this : this;

    /// <summary>With an attribute of the assets or, if it names what they hold, of that.</summary>
    public Scope WithAttribute(IEnumerable<string> names, Func<Labels, AttributeColumn> column) => NamesHoldings(names)
        ? WithUnderlying(Underlying!.WithAttribute(column(Underlying.Assets)))
        : WithAttribute(column(Assets));

    private Scope WithUnderlying(Scope inner) => With(scope => scope.Underlying = inner);

    private bool Knows(string name) => Assets.TryFind(name, out _) || SetNamed(name, ofFactors: false) is not null || NamesFactors(name);
}
