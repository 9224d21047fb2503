namespace RiskModelDsl.Expressions;

/// <summary>The arguments of one call, read as its word asks for them.</summary>
internal sealed class Arguments(Call call, Resolver resolver)
{
    public Call Call => call;

    public Resolver Resolver => resolver;

    public Scope Scope => resolver.Scope;

    public VariableBlock Weights => resolver.Weights();

    /// <summary>What messages call the word.</summary>
    public string Name => call.Excerpt is null ? call.Word.Item?.Key ?? call.Word.Name : call.Word.Name;

    /// <summary>A number or a vector.</summary>
    public Expression this[string parameter] => resolver.Resolve(call[parameter]!);

    public bool Has(string parameter) => call[parameter] is not null;

    public void CheckRequired()
    {
        if (call.Word.Parameters.FirstOrDefault(parameter => parameter.IsRequired && !Has(parameter.Name)) is { } missing)
        {
            throw new ModelException($"'{Name}' needs '{missing.Name}'. Write {call.Word.Signature}.");
        }
    }

    /// <summary>The factor that brings a word of this degree back to the units in which the formula was written.</summary>
    public double InGivenUnits(int degree) => Math.Pow(resolver.UnitOfReturns, -degree);

    /// <summary>The same for each call, made once for the model.</summary>
    public Expression Once(Func<Expression> make) => resolver.Context.Once(call.Word, make);

    public Expression[] All(string parameter) => Array.ConvertAll(((Items)call[parameter]!).All, resolver.Resolve);

    /// <summary>A vector that has an element at least.</summary>
    public Expression Elements(string parameter) => this[parameter] is { Length: > 0 } vector
        ? vector
        : throw new ModelException($"'{call[parameter]!.Quoted()}' has no elements, so '{Name}' of it has no value.");

    /// <summary>A vector with an element for every asset, and 0 for those that it leaves out. The weights by default.</summary>
    public Expression Holdings(string parameter)
    {
        Expression vector = Has(parameter) ? this[parameter] : Weights;
        Labels labels = resolver.ByAsset(vector.Labels ?? throw new ModelException(
            $"'{Name}' needs a vector by asset, such as w or active, and '{call[parameter]!.Quoted()}' is one number."));
        return vector.Labels == Scope.Assets ? vector : vector.Placed(Scope.Assets, new Selector(resolver).AssetsOf(labels, $"'{Name}'"));
    }

    public double? Number(string parameter) => call[parameter] is not { } given ? null
        : resolver.Resolve(given) is { Labels: null } number && number.Constants() is [double value] ? value
        : throw given.Error($"The '{parameter}' of '{Name}' must be one number that does not depend on the weights.");

    /// <summary>Data as a model file's vector: a name that a map leaves out has 0. Null if it is left out and has no default.</summary>
    public ModelVector? Vector(string parameter) => call[parameter] switch
    {
        null => call.Word.Parameters[call.Word.IndexOf(parameter)].Default is { } usual ? resolver.Held(usual) : null,
        Data data => resolver.Held(data.Vector),
        Name name when Scope.Symbol(name.Text) is ModelVector vector => resolver.Held(vector),
        var given when IsWord(given, VectorWords.Equal) => ModelVector.Equal,
        var given when IsWord(given, VectorWords.Current) => resolver.Held(ModelVector.Current),
        var given when IsWord(given, VectorWords.Benchmark) => VectorWords.BenchmarkOf(Scope, Name),
        var given => resolver.Resolve(given) is var value && value.Constants() is { } numbers
            ? value.Labels switch
            {
                null => numbers[0],
                { Kind: Alignment.Positions } => numbers,
                var labels => ModelVector.ByName(labels.Zip(numbers, KeyValuePair.Create)),
            }
            : throw given.Error($"The '{parameter}' of '{Name}' must be data, and '{given.Quoted()}' depends on the weights."),
    };

    /// <summary>The names in a selection, with each test replaced by the assets that pass it. Null if it is left out.</summary>
    public string[]? Names(string parameter) => (call[parameter] as Items)?.All
        .SelectMany(criterion => Selector.NameIn(criterion) is { } name
            ? [name]
            : new Selector(resolver).Pick(new Items(criterion), Scope.Assets).Labels!.AsEnumerable())
        .ToArray();

    /// <summary>The assets of a selection, ascending; all of them if it is left out.</summary>
    public int[] Assets(string parameter) => call[parameter] is Items criteria
        ? [.. new Selector(resolver).Pick(criteria, Scope.Assets).Places.Order()]
        : Numerics.Vectors.Range(Scope.Assets.Count);

    /// <summary>These weights, as a vector.</summary>
    public Expression WeightsOf(int[] assets) => Weights.Picked(new Labels(Scope.Assets.Kind, assets.Select(i => Scope.Assets[i])), assets);

    /// <summary>What a name stands for, with the name's column in any error. The default if it is left out.</summary>
    public T? Key<T>(string parameter, Func<string, T> find) => call[parameter] is not { } given ? default
        : Resolver.At(
            given, () => find(Selector.NameIn(given) ?? throw new ModelException($"The '{parameter}' of '{Name}' must be a name.")));

    public string? Choice(string parameter)
    {
        IReadOnlyList<string> choices = call.Word.Parameters[call.Word.IndexOf(parameter)].Choices!;
        return Key(parameter, name => choices.FirstOrDefault(choice => choice.Equals(name, StringComparison.OrdinalIgnoreCase))
            ?? throw new ModelException(Spelling.Unknown($"'{parameter}'", name, choices)));
    }

    public TEnum Choice<TEnum>(string parameter)
        where TEnum : struct, Enum =>
            Choice(parameter) is { } word ? Enum.GetValues<TEnum>().First(choice => Words.Of(choice) == word) : default;

    /// <summary>Throws if a parameter is given that does not apply.</summary>
    public void Refuse(string parameter, bool applies, string reason) =>
        Require.That(applies || !Has(parameter), $"'{parameter}' {reason}.");

    private bool IsWord(Formula given, Word word) =>
        given is Call called
            ? called.Word == word
            : given is Name name && Scope.Symbol(name.Text) is null && Vocabulary.Find(name.Text) == word;
}
