namespace RiskModelDsl.Files.ModelFiles;

/// <summary>A value in a model file, with the key and the line that messages about it give.</summary>
internal sealed record Entry(string Key, int Line, Node Node, Origin Origin)
{
    private const int MostLettersShown = 60;

    /// <summary>The text without outer spaces, or null for a list or a map.</summary>
    public string? Word => (Node as Scalar)?.Text.Trim();

    /// <summary>Whether the key stands with nothing after it, or with <c>null</c>.</summary>
    public bool IsEmpty => Node is Scalar { IsBlank: true } or Scalar { IsNull: true };

    /// <summary>The entries of a map.</summary>
    public IEnumerable<Entry> Children =>
        ((Node as Mapping)?.Pairs ?? []).Select(pair => new Entry(pair.Key.Text.Trim(), pair.Key.Line, pair.Value, Origin));

    /// <summary>The items of a list. A lone value is a list of one.</summary>
    public IEnumerable<Entry> Items => Node is Sequence list ? list.Items.Select(Item) : IsEmpty ? [] : [this];

    /// <summary>The form in which keys and choices are compared: <c>Risk Budget</c> is <c>risk_budget</c>.</summary>
    public static string Fold(string word) => word.Trim().ToLowerInvariant().Replace(' ', '_').Replace('-', '_');

    public Entry Item(Node item) => this with { Line = item.Line, Node = item };

    public bool Is(string word) => Word is { } given && Fold(given) == word;

    public ModelException Error(string message) => Origin.Error(Line, message);

    /// <summary>The error for a value of the wrong kind.</summary>
    /// <param name="wanted">"a number".</param>
    /// <param name="advice">A further sentence.</param>
    public ModelException Expected(string wanted, string advice = "") => Error((Node switch
    {
        Scalar { IsBlank: true } => $"'{Key}' has no value. It must be {wanted}. {advice}",
        Scalar { Text.Length: > MostLettersShown } text => $"'{Key}' must be {wanted}, not '{text.Text[..MostLettersShown]}…'. {advice}",
        Scalar text => $"'{Key}' must be {wanted}, not '{text.Text}'. {advice}",
        _ => $"'{Key}' must be {wanted}, not a {(Node is Sequence ? "list" : "map")}. {advice}",
    }).TrimEnd());

    /// <summary>Runs a call to the library, and gives any complaint the line of the part of this entry that it names.</summary>
    public T Blame<T>(Func<T> call)
    {
        try
        {
            return call();
        }
        catch (ModelException error) when (!Origin.IsPlaced(error))
        {
            (int line, string message) = Culprit.Of(this, error.Message);
            throw Origin.Error(line, message, error);
        }
    }

    public string Text(string wanted = "a name") => Word is { Length: > 0 } text ? text : throw Expected(wanted);

    /// <summary>One name, or a list of them.</summary>
    public string[] Names() => Node is Sequence ? [.. Items.Select(item => item.Text())] : [Text("a name or a list of names")];

    public double Number() => Word is { } text && YamlNumber.TryParse(text, out double number) ? number
        : throw Expected(
            "a number", Word?.Contains(',', StringComparison.Ordinal) == true ? "Write a decimal point, and no thousands separator." : "");

    public int Integer() => Word is { } text && YamlNumber.TryParse(text, out double number) && double.IsInteger(number)
        ? Math.Abs(number) <= int.MaxValue ? (int)number : throw Expected($"at most {int.MaxValue} in size")
        : throw Expected("a whole number");

    public bool Boolean() => Word?.ToLowerInvariant() switch
    {
        "true" or "yes" or "on" => true,
        "false" or "no" or "off" => false,
        _ => throw Expected("true or false"),
    };

    /// <summary>The one of these words that the value is.</summary>
    public string OneOf(params string[] choices)
    {
        string given = Text($"one of {Spelling.List(choices, choices.Length)}");
        return Array.Find(choices, Is) ?? throw Error(Unknown($"'{Key}'", given, choices));
    }

    public TEnum Choice<TEnum>()
        where TEnum : struct, Enum
    {
        TEnum[] choices = Enum.GetValues<TEnum>();
        string[] words = Array.ConvertAll(choices, Words.Of);
        return choices[Array.IndexOf(words, OneOf(words))];
    }

    /// <summary>The value as a map that may have these keys and no others.</summary>
    public Section Section(params string[] keys) => new(this, keys);

    /// <summary>The words for a key or a choice that is not known: the nearest spelling, and then all of them.</summary>
    public static string Unknown(string kind, string given, string[] known)
    {
        string fault = UsualWordFor(Fold(given)) is { } word && known.Contains(word)
            ? $"Unknown {kind} '{given}'. Did you mean '{word}'?"
            : Spelling.Misspelt(kind, given, known);
        return $"{fault} The choices are {Spelling.List(known, known.Length)}.";
    }

    // For the field's other names, the nearest spelling is often another thing: min_variance is not mean_variance.
    private static string? UsualWordFor(string word) => word switch
    {
        "risk_parity" or "erc" or "equal_risk_contribution" => "risk_budget",
        "min_variance" or "minimum_variance" or "min_volatility" or "min_vol" or "min_cvar" => "min_risk",
        "tangency" => "max_sharpe",
        "max_sortino" or "sortino" or "max_calmar" or "calmar" or "max_omega" or "omega" => "max_ratio",
        "var" or "value_at_risk" => "gaussian_var",
        "es" or "expected_shortfall" => "cvar",
        "mad" => "mean_absolute_deviation",
        "mdd" or "maximum_drawdown" => "max_drawdown",
        "gmd" or "gini_mean_difference" => "gini",
        "ulcer_index" => "ulcer",
        "downside_deviation" or "lpm" => "lower_moment",
        "kurtosis" => "central_moment",
        "bounds" or "max_weight" or "min_weight" or "cap" => "box",
        "drop" => "common",
        "nearest" => "closest",
        _ => null,
    };
}
