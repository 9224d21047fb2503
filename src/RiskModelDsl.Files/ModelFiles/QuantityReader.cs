using static RiskModelDsl.Quantities;

namespace RiskModelDsl.Files.ModelFiles;

/// <summary>Reads a quantity: with bounds as a constraint, or with a weight as a term.</summary>
internal static class QuantityReader
{
    private const string BoxWord = "box";
    private const string MinPositionWord = "min_position";

    // They may stand beside the quantity's word, or among its options.
    private static readonly string[] Uses = ["min", "max", "name", "weight"];

    public static Forms<Quantity> Forms { get; } = new("quantity")
    {
        { "budget", [], _ => Budget },
        { BoxWord, ["of"], options => throw NoTerm(options.Entry) },
        { "group", ["of"], options => Weight(Of(options)) },
        { "linear", ["coefficients"], options => Linear(options.Required("coefficients").Vector()) },
        { "factor_exposure", ["of"], options => FactorExposure(Of(options)) },
        { "expected_return", [], _ => ExpectedReturn },
        { "variance", [], _ => Variance },
        { "volatility", [], _ => Volatility },
        { "risk", [], _ => Risk },
        { "sum_of_squares", [], _ => SumOfSquares },
        { "gross_exposure", [], _ => GrossExposure },
        { "turnover", ["from", "costs"], options => Turnover(options.Required("from").Holdings(), options["costs"]?.Vector()) },
        { "tracking_error", ["from"], options => TrackingError(options.Required("from").Holdings()) },
        { "barrier", ["budgets", "alpha", "q"], options => Barrier(options["budgets"]?.Vector(), Alpha(options) ?? -1) },
        { "divergence", ["kind", "from", "q", "alpha"], Divergence },
        { "budget_error", ["budgets", "over", "form", "norm", "threshold"], ErrorOfBudgets },
        { "risk_share", ["of"], options => RiskShare(Of(options)) },
        { "cardinality", ["of"], options => options["of"] is null ? Cardinality() : Cardinality(Names(Of(options), "cardinality")) },
        { MinPositionWord, [], options => throw NoTerm(options.Entry) },
    };

    public static Constraint Constraint(Entry item) => item.Blame(() =>
    {
        (Form<Quantity> form, Entry entry, Entry[] beside) = Forms.Choose(item, Uses);
        Constraint? brief = Brief(entry);
        var options =
            new Section(brief is null ? entry : entry with { Node = new Mapping(entry.Line, []) }, [.. form.Keys!, .. Uses], beside);
        options.Refuse("belongs to a term of 'minimize'. A constraint takes 'min' or 'max'", "weight");
        if (brief is not null)
        {
            options.Refuse($"does not go with '{form.Name}: {entry.Word}'", "min", "max");
        }

        Constraint constraint = brief ?? Bounded(form, options);
        return options["name"] is { } name ? constraint.Named(name.Text()) : constraint;
    });

    public static Quantity Term(Entry item) => item.Blame(() =>
    {
        (Form<Quantity> form, Entry entry, Entry[] beside) = Forms.Choose(item, Uses);
        if (form.Name is BoxWord or MinPositionWord)
        {
            throw NoTerm(entry);
        }

        if (entry is { IsEmpty: false, Word: { } word })
        {
            throw entry.Error($"To weigh a term, write {form.Name}: {{weight: {word}}}.");
        }

        var options = new Section(entry, [.. form.Keys!, .. Uses], beside);
        options.Refuse("belongs to an entry of 'constraints'. A term of 'minimize' takes a 'weight'", "min", "max");
        return (options["weight"]?.Number() ?? 1) * form.Read(options);
    });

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

    private static Constraint Bounded(Form<Quantity> form, Section options)
    {
        (Entry? min, Entry? max) = (options["min"], options["max"]);
        if (min is null && max is null)
        {
            throw options.Entry.Error($"The constraint '{form.Name}' has no bound. Give it a 'min' or a 'max'.");
        }

        if (form.Name != BoxWord)
        {
            return form.Read(options).Between(min?.Number() ?? double.NegativeInfinity, max?.Number() ?? double.PositiveInfinity);
        }

        Box box = options["of"] is null ? EachWeight : EachWeight.Of(Of(options));
        return min is null ? box.AtMost(max!.Vector()) : max is null ? box.AtLeast(min.Vector()) : box.Between(min.Vector(), max.Vector());
    }

    private static ModelException NoTerm(Entry entry) =>
        entry.Error($"'{entry.Key}' can only be a constraint. Move it under 'constraints'.");

    private static string[] Of(Section options) => options.Required("of").Names();

    private static double? Alpha(Section options) => options.AtMostOne("q = (1 - alpha)/2", "q", "alpha") switch
    {
        null => null,
        { Key: "q" } q => 1 - (2 * q.Number()),
        var alpha => alpha.Number(),
    };

    private static Quantity Divergence(Section options)
    {
        ModelVector? from = options["from"]?.Holdings();
        string kind = options["kind"]?.OneOf("kl", "reverse_kl", "hellinger", "q", "amari") ?? (options["q"] is null ? "kl" : "q");
        if (kind != "q")
        {
            options.Refuse("goes with 'kind: q' only", "q");
            options.Refuse("goes with 'kind: amari' or 'kind: q' only", kind == "amari" ? [] : ["alpha"]);
        }

        return kind switch
        {
            "kl" => KullbackLeibler(from),
            "reverse_kl" => ReverseKullbackLeibler(from),
            "hellinger" => Hellinger(from),
            "q" => QDivergence((1 - Alpha(options)) / 2 ?? options.Required("q").Number(), from),
            _ => Amari(options.Required("alpha").Number(), from),
        };
    }

    private static Quantity ErrorOfBudgets(Section options)
    {
        ErrorNorm norm = options["norm"]?.Choice<ErrorNorm>() ?? ErrorNorm.L2;
        options.Refuse("goes with 'norm: huber' only", norm == ErrorNorm.Huber ? [] : ["threshold"]);
        ModelVector? budgets = options["budgets"]?.Vector();
        Over over = options["over"]?.Choice<Over>() ?? Over.Assets;
        ErrorForm form = options["form"]?.Choice<ErrorForm>() ?? ErrorForm.Relative;
        return options["threshold"] is { } threshold
            ? BudgetError(budgets, over, form, norm, threshold.Number())
            : BudgetError(budgets, over, form, norm);
    }
}
