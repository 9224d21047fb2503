namespace RiskModelDsl.Expressions;

/// <summary>Where a word stands on the reference page.</summary>
internal enum Topic
{
    Numbers,
    Vectors,
    Linear,
    Convex,
    Concave,
    Risk,
    Barriers,
    NotConvex,
    Integer,
}

/// <summary>What an argument holds. The first three are formulas, and the last two are names that stand for themselves.</summary>
internal enum ParameterKind
{
    Formula,
    Number,
    Vector,
    Selection,
    Name,
}

/// <summary>One of a word's parameters.</summary>
internal sealed record Parameter(string Name, ParameterKind Kind, bool IsRequired = true)
{
    /// <summary>Whether it takes all the arguments that are left.</summary>
    public bool IsRepeated { get; private init; }

    /// <summary>How a vector is carried over to other assets.</summary>
    public VectorRole Role { get; private init; }

    /// <summary>Whether a vector is over the assets in this call.</summary>
    public Func<Call, bool> IsByAsset { get; init; } = _ => true;

    public ModelVector? Default { get; private init; }

    /// <summary>The names that it allows; null for any.</summary>
    public IReadOnlyList<string>? Choices { get; private init; }

    /// <summary>Whether an item of a model file can give it: it is data, and no formula or name of the model's.</summary>
    public bool IsOption => Kind != ParameterKind.Formula && (Kind != ParameterKind.Name || Choices is not null);

    public Parameter Optional => this with { IsRequired = false };

    public static Parameter Formula(string name) => new(name, ParameterKind.Formula);

    public static Parameter Formulas(string name) => new(name, ParameterKind.Formula) { IsRepeated = true };

    public static Parameter Number(string name) => new(name, ParameterKind.Number);

    public static Parameter Vector(string name, VectorRole role, ModelVector? usual = null) =>
        new(name, ParameterKind.Vector, IsRequired: usual is null) { Role = role, Default = usual };

    public static Parameter Selection(string name) => new(name, ParameterKind.Selection) { IsRepeated = true };

    public static Parameter Key(string name) => new(name, ParameterKind.Name);

    public static Parameter Choice(string name, IEnumerable<string> choices) =>
        new(name, ParameterKind.Name, IsRequired: false) { Choices = [.. choices] };

    public static Parameter Choice<TEnum>(string name)
        where TEnum : struct, Enum => Choice(name, Enum.GetValues<TEnum>().Select(Words.Of));
}

/// <summary>How a word is written as an item of a model file's list, with its data for options.</summary>
/// <param name="Key">Its key there, which with the first names of its selection also names a constraint on it.</param>
/// <param name="IsCurved">Whether it may only be pushed down, whatever the market.</param>
internal sealed record ItemForm(string Key, bool IsCurved = false);

/// <summary>
/// The one description of a word. The parser, the writer, the model file's items and schema, the reference page and the invariance
/// checks all follow from it.
/// </summary>
/// <param name="name">What formulas call it.</param>
/// <param name="topic">Where the reference page has it.</param>
/// <param name="meaning">What that page says of it.</param>
/// <param name="degree">The power of the unit of returns that it brings in by itself: 2 for a variance, and 0 for a sum.</param>
/// <param name="parameters">Its parameters.</param>
/// <param name="build">Makes its expression.</param>
internal sealed class Word(string name, Topic topic, string meaning, int degree, Parameter[] parameters, Func<Arguments, Expression> build)
{
    public string Name => name;

    public Topic Topic => topic;

    public string Meaning => meaning;

    public IReadOnlyList<Parameter> Parameters => parameters;

    /// <summary>In place of the fixed degree, where the arguments decide it.</summary>
    public Func<Arguments, int>? DegreeOf { get; init; }

    /// <summary>Null if the word stands in formulas only.</summary>
    public ItemForm? Item { get; init; }

    /// <summary>"norm(v, [p])".</summary>
    public string Signature => parameters.Length == 0 ? name : $"{name}({string.Join(", ", parameters.Select(Written))})";

    public int IndexOf(string parameter) =>
        Array.FindIndex(parameters, each => each.Name.Equals(parameter, StringComparison.OrdinalIgnoreCase));

    public Expression Build(Arguments arguments)
    {
        arguments.CheckRequired();
        return build(arguments).Times(arguments.InGivenUnits(DegreeOf?.Invoke(arguments) ?? degree));
    }

    private static string Written(Parameter parameter) => (parameter.Name + (parameter.IsRepeated ? ", …" : "")) is var text
        && parameter.IsRequired ? text : $"[{text}]";
}
