namespace RiskModelDsl.Expressions;

// A word says what each of its parameters holds, and that alone decides how a call of it is carried over.
internal partial class Rebinding
{
    public Formula Map(Formula formula) => formula switch
    {
        Data data => new Data(MapFigures(data.Vector)) { Excerpt = data.Excerpt },
        Code code => new Code(Map(code.Function)),
        Declared declared => new Name(declared.Variable.Name),
        Call call => call.With([.. call.Children.Select((argument, k) => Map(call, call.Word.Parameters[k], argument))]),
        Selected selected => Map(selected),
        _ => formula.With([.. formula.Children.Select(child => Map(child!))]),
    };

    private Formula? Map(Call call, Parameter parameter, Formula? argument)
    {
        if (parameter.Kind == ParameterKind.Vector
            && ((argument as Data)?.Vector ?? (argument is null ? parameter.Default : null)) is { } vector)
        {
            ModelVector mapped = vector == ModelVector.Current || !parameter.IsByAsset(call)
                ? vector
                : MapBesideOthers(vector, parameter.Role);
            return mapped == vector ? argument : new Data(mapped);
        }

        return parameter.Kind switch
        {
            ParameterKind.Selection when argument is Items items => Map(items),
            ParameterKind.Name => argument,
            _ => argument is null ? null : Map(argument),
        };
    }

    // A map may name groups, or the benchmark's column, beside assets. Those entries stay as they are.
    private ModelVector MapBesideOthers(ModelVector vector, VectorRole role)
    {
        ILookup<bool, KeyValuePair<string, double>> byKind =
            (vector.Named ?? []).ToLookup(entry => source.Assets.TryFind(entry.Key, out _));
        if (!byKind.Contains(false))
        {
            return Map(vector, role);
        }

        double[] mapped = Map(ModelVector.ByName(byKind[true]), role).Resolve(market.Labels, role.ToString());
        return ModelVector.ByName([.. market.Assets.Zip(mapped, KeyValuePair.Create).Where(entry => entry.Value != 0), .. byKind[false]]);
    }

    private Items Map(Items criteria)
    {
        string[] assets = [.. criteria.All.Where(IsAsset).Select(criterion => Selector.NameIn(criterion)!)];
        Formula[] others = [.. criteria.All.Where(criterion => !IsAsset(criterion)).Select(MapCriterion)];
        return new Items([.. assets.Length == 0 ? [] : Items.Of(MapAssets(assets)).All, .. others]);
    }

    // One asset's element is a number, and stays one though the asset is gone or has copies.
    private Formula Map(Selected selected)
    {
        if (!IsByAsset(selected.Vector))
        {
            return selected.With([Map(selected.Vector), selected.Criteria]);
        }

        Formula[] criteria = [.. selected.Criteria.All.SelectMany(criterion => Map(new Items(criterion)).All)];
        Formula mapped = selected.With([Map(selected.Vector), new Items(criteria)]);
        return selected.Criteria.All is [var only] && IsAsset(only) && criteria.Length != 1 ? new Call(LinearWords.Sum, mapped) : mapped;
    }

    private Formula MapCriterion(Formula criterion) => criterion is Relation test ? Map(test) : criterion;

    private bool IsAsset(Formula criterion) => Selector.NameIn(criterion) is { } name && source.NamesOne(name, source.Assets);

    // The elements of by(issuer, w) may bear the names of assets, and are no assets.
    private bool IsByAsset(Formula vector) => (vector is Name name && source.Symbol(name.Text) is AttributeColumn)
        || (new Resolver(source.Provisional) is var resolver
            && resolver.Resolve(vector).Labels is { } labels && resolver.ByAsset(labels).Kind == source.Assets.Kind);
}
