using RiskModelDsl.Expressions;
using static RiskModelDsl.Quantities;

namespace RiskModelDsl.Files.ModelFiles;

/// <summary>
/// Reads an item of a list: a formula, or a word with its options. With bounds it is a constraint, and with a weight a term.
/// </summary>
internal static class QuantityReader
{
    private const string BoxWord = "box";
    private const string MinPositionWord = "min_position";
    private const string RuleKey = "rule";

    // They may stand beside the quantity's word, or among its options.
    private static readonly string[] Uses = ["min", "max", "name", "weight", "soft"];

    public static Forms<Func<Scope, Quantity>> Forms { get; } = AllForms();

    public static Constraint Constraint(Entry item, Scope scope) => item.Blame(() =>
    {
        if (IsFormula(item, scope))
        {
            return RiskModelDsl.Constraint.Parse(item.Text());
        }

        if (item.Children.Any(child => Entry.Fold(child.Key) == RuleKey))
        {
            Section keys = item.Section(RuleKey, "name", "soft");
            return Finished(
                keys.Required(RuleKey).Blame(() => RiskModelDsl.Constraint.Parse(keys.Required(RuleKey).Text("a comparison"))), keys);
        }

        (Form<Func<Scope, Quantity>> form, Entry entry, Entry[] beside) = Forms.Choose(item, Uses);
        Constraint? brief = Brief(entry);
        var options =
            new Section(brief is null ? entry : entry with { Node = new Mapping(entry.Line, []) }, [.. form.Keys!, .. Uses], beside);
        options.Refuse("belongs to a term of 'minimize'. A constraint takes 'min' or 'max'", "weight");
        if (brief is not null)
        {
            options.Refuse($"does not go with '{form.Name}: {entry.Word}'", "min", "max");
        }

        return Finished(brief ?? Bounded(form, options, scope), options);
    });

    public static Quantity Term(Entry item, Scope scope) => item.Blame(() =>
    {
        if (IsFormula(item, scope))
        {
            return Quantity.Parse(item.Text());
        }

        (Form<Func<Scope, Quantity>> form, Entry entry, Entry[] beside) = Forms.Choose(item, Uses);
        if (form.Name is BoxWord or MinPositionWord)
        {
            throw NoTerm(entry);
        }

        if (entry is { IsEmpty: false, Word: { } word })
        {
            throw entry.Error($"To weigh a term, write {form.Name}: {{weight: {word}}}.");
        }

        var options = new Section(entry, [.. form.Keys!, .. Uses], beside);
        options.Refuse("belongs to an entry of 'constraints'. A term of 'minimize' takes a 'weight'", "min", "max", "soft");
        return (options["weight"]?.Number() ?? 1) * form.Read(options)(scope);
    });

    private static Forms<Func<Scope, Quantity>> AllForms()
    {
        var forms = new Forms<Func<Scope, Quantity>>("quantity");
        foreach (Word word in Vocabulary.All.Where(word => word.Item is not null))
        {
            forms.Add(
                word.Item!.Key, [.. word.Parameters.Where(each => each.IsOption).Select(each => each.Name)],
                options => scope => Of(word, options, scope));
        }

        forms.Add(BoxWord, ["of"], options => throw NoTerm(options.Entry));
        forms.Add(MinPositionWord, [], options => throw NoTerm(options.Entry));
        return forms;
    }

    // One unknown word is more likely an item that is misspelt, and gets the list of those.
    private static bool IsFormula(Entry item, Scope scope) => item is { IsEmpty: false, Word: { Length: > 0 } text }
        && (scope.Symbol(text) is not null
            || (Forms.Find(Entry.Fold(text)) is null
                && (!FormulaTokens.IsPlain(text) || Vocabulary.Find(text) is not null || scope.Symbols.Any())));

    private static Quantity Of(Word word, Section options, Scope scope) => new(new Call(word, [.. word.Parameters.Select(parameter =>
        (parameter.IsRequired ? options.Required(parameter.Name) : options[parameter.Name]) is { } entry ? Argument(
            word, parameter, entry, scope) : null)]));

    private static Formula Argument(Word word, Parameter parameter, Entry entry, Scope scope) => parameter.Kind switch
    {
        ParameterKind.Number => new Literal(entry.Number()),
        ParameterKind.Selection => Items.Of(Names(entry.Names(), word.Item!.Key)),
        ParameterKind.Name => new Name(entry.OneOf([.. parameter.Choices!])),
        _ => Named(entry, scope) ?? new Data(parameter.Name == "from" ? entry.Holdings() : entry.Vector()),
    };

    // A vector may be one that the model names, unless there is a file of that name.
    private static Formula? Named(Entry entry, Scope scope) =>
        entry.Word is not { Length: > 0 } word || entry.Origin.Files.Exists(word) ? null
        : scope.Symbol(word) is not null ? new Name(word)
        : entry.Is(VectorWords.Benchmark.Name) || word.Equals(scope.Market.Benchmark?.Name, StringComparison.OrdinalIgnoreCase)
            ? new Data(VectorWords.BenchmarkOf(scope, entry.Key))
        : null;

    private static Constraint Finished(Constraint constraint, Section options)
    {
        if (options["soft"]?.Section("penalty", "priority") is { } soft)
        {
            constraint = soft.Entry.Blame(() => constraint.Soft(soft["penalty"]?.Number(), soft["priority"]?.Integer()));
        }

        return options["name"] is { } name ? constraint.Named(name.Text()) : constraint;
    }

    /// <summary>The constraints that are one value: <c>budget: 0.9</c>, <c>budget: free</c> and <c>min_position: 5%</c>.</summary>
    private static Constraint? Brief(Entry entry) => entry switch
    {
        { Key: MinPositionWord } => MinPosition(entry.Number()),
        { IsEmpty: true } or { Word: null } => null,
        { Key: "budget" } => entry.Is("free") ? FreeBudget
            : YamlNumber.TryParse(entry.Word, out double total) ? Budget.EqualTo(total)
            : throw entry.Expected("a number, 'free', or a map of 'min' and 'max'"),
        _ => throw entry.Error($"Say which bound of '{entry.Key}' this is: write {{max: {entry.Word}}} or {{min: {entry.Word}}}."),
    };

    private static Constraint Bounded(Form<Func<Scope, Quantity>> form, Section options, Scope scope)
    {
        (Entry? min, Entry? max) = (options["min"], options["max"]);
        if (min is null && max is null)
        {
            throw options.Entry.Error($"The constraint '{form.Name}' has no bound. Give it a 'min' or a 'max'.");
        }

        if (form.Name != BoxWord)
        {
            return form.Read(options)(scope).Between(min?.Number() ?? double.NegativeInfinity, max?.Number() ?? double.PositiveInfinity);
        }

        Box box = options["of"] is { } of ? EachWeight.Of(of.Names()) : EachWeight;
        return min is null ? box.AtMost(max!.Vector()) : max is null ? box.AtLeast(min.Vector()) : box.Between(min.Vector(), max.Vector());
    }

    private static ModelException NoTerm(Entry entry) =>
        entry.Error($"'{entry.Key}' can only be a constraint. Move it under 'constraints'.");
}
