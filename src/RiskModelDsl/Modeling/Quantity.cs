using System.Collections.Immutable;
using RiskModelDsl.Exact;
using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;

namespace RiskModelDsl;

/// <summary>
/// A number, or a labelled vector, that depends on the weights. Compose it from the <see cref="Quantities"/> or from text; then optimise
/// it, or bound it to get a constraint. A use that is not convex throws <see cref="ModelException"/> and names the part at fault.
/// </summary>
public sealed partial class Quantity
{
    // A weighted sum with each part once. The collections are persistent, so that adding n parts one by one takes time near n.
    private readonly ImmutableList<(double Weight, Formula Part)> parts;
    private readonly ImmutableDictionary<Formula, int> places;
    private readonly double constant;
    private Formula? formula;

    internal Quantity(Formula part)
        : this([(1, part)], ImmutableDictionary<Formula, int>.Empty.Add(part, 0), 0)
    {
    }

    private Quantity(ImmutableList<(double Weight, Formula Part)> parts, ImmutableDictionary<Formula, int> places, double constant) =>
        (this.parts, this.places, this.constant) = (parts, places, constant);

    /// <summary>The number 0, from which F#'s <c>List.sumBy</c> starts.</summary>
    public static Quantity Zero { get; } = Of(0);

    internal IEnumerable<(double Weight, Formula Part)> Parts => parts.Where(part => part.Weight != 0);

    internal double Constant => constant;

    internal Formula Formula => formula ??= AsFormula();

    /// <summary>Whether it is a weighted sum of what a model file writes as items. Those go by their keys, and not by a formula.</summary>
    internal bool IsItems => Parts.All(part => LabelOf(part.Part) is not null);

    /// <summary>Its value, if it is a constant.</summary>
    internal double? Number => Parts.Any() ? null : constant;

    /// <summary>A constant.</summary>
    public static Quantity Of(double constant)
    {
        Require.That(!double.IsNaN(constant), $"A constant or a bound must be a number, not NaN.");
        return new([], ImmutableDictionary<Formula, int>.Empty, constant);
    }

    /// <summary>A formula in text, such as <c>expected_return - 3 * variance</c>. Its names are looked up by the model.</summary>
    /// <exception cref="ModelException">The text is no formula. The message gives the column.</exception>
    public static Quantity Parse(string formula) => new(FormulaParser.Read(formula));

    /// <summary>The sum of any number of quantities.</summary>
    public static Quantity Sum(params IEnumerable<Quantity> quantities) => quantities.Aggregate(Zero, (sum, next) => sum.Plus(next));

    /// <summary>The sum of two quantities. A number spreads over a vector, and vectors are matched by label.</summary>
    public Quantity Plus(Quantity other)
    {
        (ImmutableList<(double Weight, Formula Part)> all, ImmutableDictionary<Formula, int> found) = (parts, places);
        foreach ((double weight, Formula part) in other.Parts)
        {
            (all, found) = found.TryGetValue(part, out int same)
                ? (all.SetItem(same, (Decimals.Sum(all[same].Weight, weight), all[same].Part)), found)
                : (all.Add((weight, part)), found.Add(part, all.Count));
        }

        return new(all, found, Decimals.Sum(constant, other.constant));
    }

    /// <summary>The difference of two quantities.</summary>
    public Quantity Minus(Quantity other) => Plus(other.Times(-1));

    /// <summary>The quantity times a number.</summary>
    public Quantity Times(double factor)
    {
        if (!double.IsFinite(factor))
        {
            throw new ModelException(FormattableString.Invariant($"The weight of '{this}' must be a finite number, not {factor}."));
        }

        return factor == 0 && IsItems ? Zero
            : factor == 0 ? new(new Operation('*', new Literal(0), Formula))
            : new(parts.ConvertAll(part => (Decimals.Product(factor, part.Weight), part.Part)), places, Decimals.Product(factor, constant));
    }

    /// <summary>The constraint that this is at most a number, or another quantity. For vectors it holds for each element.</summary>
    public Constraint AtMost(Quantity max) => max.Number is double cap ? Between(double.NegativeInfinity, cap)
        : Number is not null ? max.AtLeast(this)
        : IsItems && max.IsItems ? Minus(max).Between(double.NegativeInfinity, 0)
        : FormulaConstraint.Of(this, "<=", max);

    /// <summary>The constraint that this is at least a number, or another quantity.</summary>
    public Constraint AtLeast(Quantity min) => min.Number is double floor ? Between(floor, double.PositiveInfinity)
        : IsItems && min.IsItems ? min.AtMost(this)
        : FormulaConstraint.Of(this, ">=", min);

    /// <summary>The constraint min ≤ this ≤ max. Either may be infinite.</summary>
    public Constraint Between(double min, double max) => new BoundedQuantity(this, min, max);

    /// <summary>The constraint that this equals a number.</summary>
    public Constraint EqualTo(double value) => Between(value, value);

    /// <summary>The quantity in the words of the model file.</summary>
    public override string ToString()
    {
        if (!IsItems)
        {
            return Formula.Excerpt?.ToString() ?? Formula.ToString();
        }

        IEnumerable<string> words = Parts.Select(part => part.Weight switch
        {
            1 => LabelOf(part.Part)!,
            -1 => $"-{LabelOf(part.Part)}",
            _ => FormattableString.Invariant($"{part.Weight:G6} {LabelOf(part.Part)}"),
        });
        words = constant != 0 || Number is not null ? words.Append(FormattableString.Invariant($"{constant:G6}")) : words;
        return string.Join(" + ", words).Replace("+ -", "- ", StringComparison.Ordinal);
    }

    /// <summary>The first item that is curved on any market, and whose weight, times the sign, is negative.</summary>
    internal string? ConcavePart(int sign) => Parts
        .Where(part => sign * part.Weight < 0 && part.Part is Code or Call { Word.Item.IsCurved: true })
        .Select(part => LabelOf(part.Part))
        .FirstOrDefault(label => label is not null);

    internal Expression Resolve(Resolver resolver)
    {
        if (!double.IsFinite(constant))
        {
            throw new ModelException($"The constant in '{this}' must be finite.");
        }

        return resolver.Whole(Formula);
    }

    internal Quantity Rebind(Rebinding rebinding) =>
        Parts.Aggregate(Of(constant), (sum, part) => sum.Plus(new Quantity(rebinding.Map(part.Part)).Times(part.Weight)));

    /// <summary>What results call an item; null for any other formula.</summary>
    private static string? LabelOf(Formula part) => part switch
    {
        Code code => code.Function.Name,
        Call { Word.Item: { } item, Excerpt: null } call => call.Children.OfType<Formula>().ToArray() switch
        {
            [Items of] => Array.TrueForAll(of.All, name => name is Name)
                ? $"{item.Key} {Spelling.List(of.All.Select(name => ((Name)name).Text), 3)}"
                : null,
            _ => call.Word.Parameters.Where((_, k) => call.Children[k] is not null).All(given => given.IsOption) ? item.Key : null,
        },
        _ => null,
    };

    private Formula AsFormula()
    {
        List<(char Sign, Formula Term)> terms = [.. Parts.Select(part => (
            part.Weight < 0 ? '-' : '+',
            Math.Abs(part.Weight) == 1 ? part.Part : new Operation('*', new Literal(Math.Abs(part.Weight)), part.Part)))];
        if (constant != 0 || terms.Count == 0)
        {
            terms.Add((constant < 0 ? '-' : '+', new Literal(Math.Abs(constant))));
        }

        return terms is [('+', var only)]
            ? only
            : new Series(string.Concat(terms.Select(term => term.Sign)), [.. terms.Select(term => term.Term)]);
    }
}
