namespace RiskModelDsl.Expressions;

/// <summary>
/// Turns formulas into expressions: it looks up their names, and checks that their parts fit. Equal parts become one node.
/// </summary>
internal sealed class Resolver(Context context)
{
    private readonly Dictionary<Formula, Expression> known = [];

    public Context Context => context;

    public Scope Scope => context.Scope;

    /// <summary>What a return of 1, as the formulas were written, is on this market. Only the check of other units changes it.</summary>
    public double UnitOfReturns { get; init; } = 1;

    /// <summary>Whether a rule will be evaluated and never solved for, so that it need not be convex.</summary>
    public bool OnlyEvaluates { get; init; }

    /// <summary>Whether anything so far has been measured from the holdings.</summary>
    public bool ReadsHoldings { get; private set; }

    /// <summary>Whether anything so far has been more than data.</summary>
    public bool ReadsVariables { get; private set; }

    /// <summary>The words so far, as they were called.</summary>
    public List<Call> Calls { get; } = [];

    /// <summary>Gives an error the column of this part, unless it has one.</summary>
    public static T At<T>(Formula part, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (ModelException error) when (part.Excerpt is not null && !Formula.IsPlaced(error))
        {
            throw part.Error(error.Message);
        }
    }

    /// <summary>A whole formula. Its size is checked before any work is done.</summary>
    public Expression Whole(Formula formula)
    {
        Scope.Expanded(formula, "A formula, with its definitions written out,");
        return Resolve(formula);
    }

    public Expression Resolve(Formula formula)
    {
        if (!known.TryGetValue(formula, out Expression? expression))
        {
            known[formula] = expression = At(formula, () => Checked(Folded(Build(formula)), formula));
            expression.Source ??= formula;
            ReadsVariables |= expression.Constants() is null;
        }

        return expression;
    }

    /// <summary>The weights. A word that selects none of them still speaks of the portfolio.</summary>
    public VariableBlock Weights()
    {
        ReadsVariables = true;
        return context.Weights;
    }

    /// <summary>The vector, or the holdings if it stands for them.</summary>
    public ModelVector Held(ModelVector vector)
    {
        ReadsHoldings |= vector == ModelVector.Current;
        return Scope.Held(vector);
    }

    /// <summary>A number for each of these assets, from a formula of data. An attribute need have values for them alone.</summary>
    public double[] Figures(Formula formula, int[] assets)
    {
        if (formula is Name name && Scope.Symbol(name.Text) is AttributeColumn { Classes: null } attribute)
        {
            return At(formula, () => attribute.At(assets, Scope.Assets));
        }

        Expression figures = Resolve(formula);
        double[] values =
            figures.Constants() ?? throw formula.Error($"'{formula.Quoted()}' depends on the weights, and only data can stand here.");
        return figures.Labels is not { } labels
            ? Numerics.Vectors.Filled(assets.Length, values[0])
            : At(formula, () => Array.ConvertAll(assets, asset => values[ByAsset(labels).IndexOf(Scope.Assets[asset])]));
    }

    /// <summary>The labels, with a bare list of one number for each asset taken to be by asset.</summary>
    public Labels ByAsset(Labels labels) =>
        labels.Kind == Alignment.Positions && labels.Count == Scope.Assets.Count ? Scope.Assets : labels;

    private static Expression Checked(Expression expression, Formula formula)
    {
        if (expression is Combination sum && (sum.Parts.Count > 0 ? !IsFinite(sum) : Array.Exists(sum.Constants, double.IsNaN)))
        {
            throw new ModelException(formula is Series or Literal && sum.Parts.Count > 0
                ? $"The constant in '{formula.Quoted()}' must be finite."
                : $"'{formula.Quoted()}' is not a finite number: "
                    + "look for a division by 0, an overflow, or the root or logarithm of a negative.");
        }

        return expression;
    }

    private static bool IsFinite(Combination sum) => double.IsFinite(Numerics.Vectors.SumOfMagnitudes(sum.Constants))
        && sum.Parts.All(part => Array.TrueForAll(part.Rows, row => double.IsFinite(Numerics.Vectors.SumOfMagnitudes(row.Values))));

    private Expression Folded(Expression expression) =>
        expression is not Combination && expression.Arguments.Count > 0
            && expression.Arguments.All(argument => argument.Constants() is not null)
            ? Algebra.Constant(expression.Labels, expression.Evaluate(context.Anywhere))
            : expression;

    private Expression Build(Formula formula) => formula switch
    {
        Literal literal => Algebra.Number(literal.Value),
        Name name => Named(name),
        Data data => Constant(data.Vector, "a vector"),
        Declared declared => Named(new Name(declared.Variable.Name)),
        Code code => new Callback(code.Function),
        Call call => Called(call),
        Series series => Algebra.Sum([.. series.Terms.Select((term, k) => series.Signs[k] == '+' ? Resolve(term) : Negated(term))]),
        Operation operation => Operations.Of(operation, Resolve(operation.Left), Resolve(operation.Right)),
        Selected selected => Picked(selected),
        _ => throw new ModelException(
            $"'{formula.Quoted()}' is a comparison, and a value is needed here. Make it a constraint of its own."),
    };

    private Expression Negated(Formula term)
    {
        Expression negated = Resolve(term).Times(-1);
        negated.Source ??= term;
        return negated;
    }

    private Expression Called(Call call)
    {
        Calls.Add(call);
        return call.Word.Build(new Arguments(call, this));
    }

    private Expression Named(Name name) => Scope.Symbol(name.Text) switch
    {
        AttributeColumn { Classes: null } attribute =>
            context.Once(attribute, () => Algebra.Constant(Scope.Assets, Figures(name, Numerics.Vectors.Range(Scope.Assets.Count)))),
        AttributeColumn { Classes: { } labels } column when labels.Any(IsNumeral) && Stray(column, labels) is { } stray =>
            throw new ModelException(
                $"The attribute '{name.Text}' has labels, not numbers, because {stray}. Correct it, or leave it empty."),
        AttributeColumn { Classes: [var label, ..] } => throw new ModelException(
            $"The attribute '{name.Text}' has labels, not numbers. "
                + $"Use it as in by({name.Text}, w) or w[{name.Text} = {FormulaWriter.Quote(label)}]."),
        ModelVector parameter => Constant(parameter, name.Text),
        Definition definition => Resolve(definition.Formula),
        Declaration variable => context.BlockOf(variable),
        _ when Scope.Underlying is { } inner && inner.Symbol(name.Text) is not null => new Resolver(inner.Provisional).Named(name),
        _ => Vocabulary.Find(name.Text) is { } word ? Called(new Call(word) { Excerpt = name.Excerpt })
            : Scope.Assets.TryFind(name.Text, out _) || Scope.SetNamed(name.Text, ofFactors: false) is not null
                ? throw new ModelException($"'{name.Text}' names assets, not a number. For their weight, write weight({name}).")
            : throw new ModelException(Vocabulary.Unknown("name", name.Text, Scope.Symbols)),
    };

    private static bool IsNumeral(string label) => label.Any(char.IsAsciiDigit) && !label.Any(char.IsLetter);

    private string? Stray(AttributeColumn column, Labels labels) => Enumerable.Range(0, column.Values.Length)
        .Where(i => !double.IsNaN(column.Values[i]) && !IsNumeral(labels[(int)column.Values[i]]))
        .Select(i => $"{Scope.Assets[i]} has '{labels[(int)column.Values[i]]}'").FirstOrDefault();

    // A map has just the labels that it names, so that one which leaves out an asset cannot put a silent 0 on it.
    private Expression Constant(ModelVector vector, string what)
    {
        if (vector == ModelVector.Current || vector == ModelVector.Equal)
        {
            return Algebra.Constant(Scope.Assets, Held(vector).Resolve(Scope.Assets, what));
        }

        if (vector.Named is not { } named)
        {
            return vector.Listed is { } list
                ? context.Once(vector, () => Algebra.Constant(Labels.Numbered(Alignment.Positions, "", list.Count), [.. list]))
                : Algebra.Number(vector.Uniform!.Value);
        }

        Labels? all = Array.Find(
            [Scope.Assets, Scope.Market.Factors?.Labels], each => each is not null && named.All(entry => each.TryFind(entry.Key, out _)));
        return context.Once(vector, () => Algebra.Constant(
            new Labels(all?.Kind ?? "name", named.Select(entry => all?[all.IndexOf(entry.Key)] ?? entry.Key)),
            [.. named.Select(entry => entry.Value)]));
    }

    private Expression Picked(Selected selected)
    {
        if (selected.Vector is Name name && Scope.Symbol(name.Text) is AttributeColumn { Classes: null } attribute)
        {
            (int[] assets, Labels? names) = new Selector(this).Pick(selected.Criteria, Scope.Assets);
            return Algebra.Constant(names, attribute.At(assets, Scope.Assets));
        }

        Expression vector = Resolve(selected.Vector);
        Labels over =
            vector.Labels ?? throw new ModelException($"'{selected.Vector.Quoted()}' is one number, so there is nothing to select from.");
        (int[] places, Labels? labels) = new Selector(this).Pick(selected.Criteria, ByAsset(over));
        return vector.Picked(labels, places);
    }
}
