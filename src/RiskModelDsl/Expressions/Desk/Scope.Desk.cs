using System.Collections.Immutable;

namespace RiskModelDsl.Expressions;

/// <summary>A stress under its name, with the return that it gives each asset.</summary>
internal sealed record NamedStress(string Name, Stress Stress, double[] Returns);

/// <summary>The title of a report and the notes under it.</summary>
internal sealed record Cover(string? Title, IReadOnlyList<string> Notes);

// The book behind the holdings, the terms of trading, the cash and the stresses.
internal sealed partial class Scope
{
    /// <summary>Null without holdings, and on a market that the model was carried over to.</summary>
    public Book? Book { get; private set; }

    /// <summary>Null if the user gave none.</summary>
    public Trading? Trading { get; private set; }

    /// <summary>Null if the model has no cash beside its weights.</summary>
    public CashAccount? Cash { get; private set; }

    public ImmutableList<NamedStress> Stresses { get; private set; } = [];

    public Cover Cover { get; private set; } = new(null, []);

    public Scope WithBook(Book book) => With(scope => (scope.Book, scope.Holdings) = (book, book.Weights(Assets.Count)));

    public Scope WithTrading(Trading trading) => With(scope => scope.Trading = trading);

    public Scope WithCash(CashAccount cash) => With(scope => scope.Cash = cash);

    public Scope WithCover(Cover cover) => With(scope => scope.Cover = cover);

    public Scope WithStresses(ImmutableList<NamedStress> stresses) => With(scope => scope.Stresses = stresses);

    public Scope WithStress(string name, Stress stress)
    {
        Require.That(!string.IsNullOrWhiteSpace(name), $"A stress needs a name.");
        Require.That(FindStress(name) is null, $"The stress '{name}' is defined twice.");
        return WithStresses(Stresses.Add(new NamedStress(name, stress, stress.ReturnsIn(this))));
    }

    public NamedStress StressNamed(string name) => FindStress(name) ?? throw new ModelException(Stresses.IsEmpty
        ? $"Unknown stress '{name}'. The model has no 'stresses'."
        : Spelling.Unknown("stress", name, Stresses.Select(stress => stress.Name)));

    private NamedStress? FindStress(string name) => Stresses.Find(stress => stress.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
}
