using System.ComponentModel;
using System.Runtime.CompilerServices;
using RiskModelDsl.Numerics;

namespace RiskModelDsl;

/// <summary>
/// One number for each asset, factor or group: a list in their order, a map by name, or one number for all.
/// Numbers, collection expressions, arrays, dictionaries and MathNet vectors convert to it by themselves.
/// </summary>
[CollectionBuilder(typeof(ModelVector), nameof(Of))]
public sealed class ModelVector
{
    private readonly double[]? list;
    private readonly KeyValuePair<string, double>[]? byName;
    private readonly double? uniform;
    private string[]? places;
    private (string Name, string Place)[] passedOver = [];
    private ModelVector[] otherwiseNamed = [];

    private ModelVector(double[]? list = null, KeyValuePair<string, double>[]? byName = null, double? uniform = null)
    {
        this.list = list;
        this.byName = byName;
        this.uniform = uniform;
    }

    /// <summary>1/n for each.</summary>
    public static ModelVector Equal { get; } = new();

    /// <summary>
    /// In a backtest, the drifted holdings at each decision. While nothing is held it is 0, or equal weights for a divergence.
    /// </summary>
    public static ModelVector Current { get; } = new(uniform: 0);

    /// <summary>The number that all share, if the vector was given as one.</summary>
    internal double? Uniform => uniform;

    /// <summary>Whether the vector was given as a list, and so depends on the order.</summary>
    internal bool IsList => list is not null;

    /// <summary>The length, if the vector was given as a list.</summary>
    internal int? ListLength => list?.Length;

    /// <summary>The numbers, if the vector was given as a list.</summary>
    internal IReadOnlyList<double>? Listed => list;

    /// <summary>The entries, if the vector was given by name.</summary>
    internal IReadOnlyList<KeyValuePair<string, double>>? Named => byName;

    /// <inheritdoc cref="All"/>
    public static implicit operator ModelVector(double value) => All(value);

    /// <inheritdoc cref="Of(ReadOnlySpan{double})"/>
    public static implicit operator ModelVector(double[] values) => Of(values.AsSpan());

    /// <inheritdoc cref="Of(ReadOnlySpan{double})"/>
    public static implicit operator ModelVector(ReadOnlySpan<double> values) => Of(values);

    /// <inheritdoc cref="Of(ReadOnlySpan{double})"/>
    public static implicit operator ModelVector(MathNet.Numerics.LinearAlgebra.Vector<double> values) => new(list: values.ToArray());

    /// <inheritdoc cref="ByName"/>
    public static implicit operator ModelVector(Dictionary<string, double> values) => ByName(values);

    /// <summary>The same number for all.</summary>
    public static ModelVector All(double value) => new(uniform: value);

    /// <summary>A copy of these numbers, in the order of the assets.</summary>
    public static ModelVector Of(params ReadOnlySpan<double> values) => new(list: values.ToArray());

    /// <summary>Numbers by name. An absent name is 0, and for a bound it is unbounded.</summary>
    public static ModelVector ByName(IEnumerable<KeyValuePair<string, double>> values) => new(byName: [.. values]);

    /// <summary>The numbers of a list or a map, as they were given. C# needs this to allow <c>[0.5, 0.3, 0.2]</c>.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public IEnumerator<double> GetEnumerator() => (list ?? byName?.Select(entry => entry.Value) ?? []).GetEnumerator();

    /// <summary>Numbers by name from a file.</summary>
    /// <param name="values">The entries.</param>
    /// <param name="places">Where each stands, for messages.</param>
    /// <param name="passedOver">
    /// Rows with no number, which were taken for titles. One that names an asset is a faulty entry instead.
    /// </param>
    internal static ModelVector FromFile(
        KeyValuePair<string, double>[] values, string[] places, (string Name, string Place)[] passedOver) =>
        new(byName: values) { places = places, passedOver = passedOver };

    /// <summary>The same numbers from a file, with its other columns of names. The column that names the most labels is used.</summary>
    internal ModelVector OrElse(ModelVector[] others) =>
        new(byName: byName) { places = places, passedOver = passedOver, otherwiseNamed = others };

    /// <summary>The numbers in the order of the labels. They may be infinite only where an absent name is. Do not write to them.</summary>
    /// <param name="labels">The names that the vector runs over.</param>
    /// <param name="what">What the vector is, for messages: "budgets".</param>
    /// <param name="absent">The value of a name that a map leaves out.</param>
    internal double[] Resolve(Labels labels, string what, double absent = 0)
    {
        double[] values = list
            ?? (byName is null ? Vectors.Filled(labels.Count, uniform ?? 1.0 / labels.Count) : Matched(labels, what, absent));
        if (values.Length != labels.Count)
        {
            throw new ModelException($"'{what}' has {values.Length} number{(values.Length == 1 ? "" : "s")}, but {labels.Census()}.");
        }

        // One NaN or infinity spoils the sum, so the usual path makes a single pass.
        int bad = double.IsFinite(Vectors.Sum(values)) ? -1 : Array.FindIndex(values, value => !double.IsFinite(value) && value != absent);
        return bad < 0 ? values : throw new ModelException($"'{what}' has no finite number for {labels.Kind} '{labels[bad]}'.");
    }

    /// <summary>The labels, and after them the other names that a map has.</summary>
    internal Labels Widened(Labels labels)
    {
        int Known(ModelVector vector) => vector.byName!.Count(entry => labels.TryFind(entry.Key, out _));
        string[] others = byName is null ? [] : [.. otherwiseNamed.Prepend(this).MaxBy(Known)!.byName!
            .Select(entry => entry.Key).Where(name => !labels.TryFind(name, out _)).Distinct(StringComparer.OrdinalIgnoreCase)];
        return others.Length == 0 ? labels : new Labels(labels.Kind, [.. labels, .. others]);
    }

    /// <summary>As <see cref="Resolve"/>, for numbers that cannot be negative.</summary>
    internal double[] ResolveNonNegative(Labels labels, string what)
    {
        double[] values = Resolve(labels, what);
        int bad = Vectors.Min(values) >= 0 ? -1 : Array.FindIndex(values, value => value < 0);
        return bad < 0 ? values : throw new ModelException(FormattableString.Invariant(
            $"'{what}' cannot be negative, but {labels.Kind} '{labels[bad]}' has {values[bad]}."));
    }

    private double[] Matched(Labels labels, string what, double absent)
    {
        int Known(ModelVector vector) => vector.byName!.Count(entry => labels.TryFind(entry.Key, out _));
        if (otherwiseNamed.MaxBy(Known) is { } other && Known(other) > Known(this))
        {
            return other.Matched(labels, what, absent);
        }

        double[] values = Vectors.Filled(labels.Count, absent);
        bool[] seen = new bool[labels.Count];
        for (int entry = 0; entry < byName!.Length; entry++)
        {
            (string name, double value) = byName[entry];
            if (!labels.TryFind(name, out int index) || seen[index])
            {
                string fault = labels.TryFind(name, out _)
                    ? $"'{what}' gives {labels.Kind} '{labels[index]}' twice."
                    : Spelling.Unknown(labels.Kind, name, labels);
                throw new ModelException(places is null ? fault : $"On {places[entry]}: {fault}");
            }

            (seen[index], values[index]) = (true, value);
        }

        foreach ((string name, string place) in passedOver)
        {
            if (labels.TryFind(name, out int index) && !seen[index])
            {
                throw new ModelException($"'{what}' has no number for {labels.Kind} '{labels[index]}' on {place}.");
            }
        }

        return values;
    }
}
