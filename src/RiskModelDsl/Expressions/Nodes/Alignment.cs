namespace RiskModelDsl.Expressions;

/// <summary>Brings the operands of an operation under the same labels, in the same order.</summary>
internal static class Alignment
{
    /// <summary>The kind of the labels of a bare list of numbers, which takes on those of any vector of its length.</summary>
    public const string Positions = "position";

    public static Expression[] Of(params IReadOnlyList<Expression> operands)
    {
        Expression? model = operands.FirstOrDefault(operand => operand.Labels is { Kind: not Positions } && operand.Constants() is null)
            ?? operands.FirstOrDefault(operand => operand.Labels is { Kind: not Positions })
            ?? operands.FirstOrDefault(operand => operand.Labels is not null);
        return model is null ? [.. operands] : [.. operands.Select(operand => Under(model, operand))];
    }

    /// <summary>"3 sectors (Energy, Health and Tech)".</summary>
    public static string Describe(Labels labels) => labels.Kind == Positions
        ? FormattableString.Invariant($"a list of {labels.Count} numbers")
        : FormattableString.Invariant($"{labels.Count} by {labels.Kind} ({Spelling.List(labels, 3)})");

    private static Expression Under(Expression model, Expression operand)
    {
        Labels labels = model.Labels!;
        if (operand.Labels is not { } own || own == labels)
        {
            return operand.Labels is null ? operand.Spread(labels) : operand;
        }

        int[] places = [.. labels.Select((label, j) => own.Kind == Positions ? j : own.TryFind(label, out int place) ? place : -1)];
        if (own.Count == labels.Count && !places.Contains(-1) && places.Distinct().Count() == places.Length)
        {
            return operand.Picked(labels, places);
        }

        string[] lacking = own.Kind == Positions ? [] : [.. labels.Where((_, j) => places[j] < 0)];
        string advice = lacking.Length < labels.Count && lacking.Length > 0 ? $"The second has nothing for {Spelling.List(lacking, 5)}."
            : labels.Kind != own.Kind && (labels.Kind == "asset" ? own : labels) is { Kind: not (Positions or "factor" or "name") } sums
                ? $"To sum a vector by {sums.Kind}, write by({sums.Kind}, …)."
            : "Select the same elements of both, as in w[S] and benchmark[S], or take a sum.";
        throw new ModelException(
            $"Vectors combine by label, and these differ: {Name(model)} has {Describe(labels)}, "
            + $"and {Name(operand)} has {Describe(own)}. {advice}");
    }

    private static string Name(Expression operand) => operand.Source is { } source ? $"'{source.Quoted()}'" : "one";
}
