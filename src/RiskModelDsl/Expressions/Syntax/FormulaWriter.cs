using System.Globalization;

namespace RiskModelDsl.Expressions;

/// <summary>Writes a formula as text, with the brackets that it needs and no others.</summary>
internal static class FormulaWriter
{
    private enum Binding
    {
        Relation,
        Sum,
        Product,
        Negation,
        Power,
        Operand,
    }

    public static string Write(Formula formula) => formula switch
    {
        Literal literal => Number(literal.Value),
        Name name => Quote(name.Text),
        Declared declared => Quote(declared.Variable.Name),
        Code code => Quote(code.Function.Name),
        Data data => Write(data.Vector),
        Items items => string.Join(", ", items.All.Select(Write)),
        Call call => Write(call),
        Series { Signs: "-" } negated => $"-{Inside(negated.Terms[0], Binding.Power)}",
        Series series => string.Concat(series.Terms.Select((term, k) => k > 0
            ? $" {series.Signs[k]} {Inside(term, Binding.Product)}"
            : Inside(series.Signs[0] == '-' ? Series.Negated(term) : term, Binding.Product))),
        Operation { Symbol: '^' } power => $"{Inside(power.Left, Binding.Operand)}^{Inside(power.Right, Binding.Negation)}",
        Operation product => $"{Inside(product.Left, Binding.Product)} {product.Symbol} {Inside(product.Right, Binding.Negation)}",
        Selected selected => $"{Inside(selected.Vector, Binding.Operand)}[{Write(selected.Criteria)}]",
        Relation relation => string.Concat(
            relation.Sides.Select((side, k) => (k > 0 ? $" {relation.Relations[k - 1]} " : "") + Inside(side, Binding.Sum))),
        _ => throw new ArgumentException($"{formula.GetType().Name} is no kind of formula.", nameof(formula)),
    };

    /// <summary>A name that is not a plain word stands in quotes, in which a quote is written twice.</summary>
    public static string Quote(string name) =>
        FormulaTokens.IsPlain(name) ? name : $"'{name.Replace("'", "''", StringComparison.Ordinal)}'";

    private static string Number(double value) => double.IsInfinity(value)
        ? value > 0 ? "inf" : "-inf"
        : (value + 0.0).ToString("R", CultureInfo.InvariantCulture).ToLowerInvariant();

    private static string Write(ModelVector vector) =>
        vector == ModelVector.Equal ? "equal"
        : vector == ModelVector.Current ? "current"
        : vector.Uniform is double all ? Number(all)
        : vector.Named is { } named ? $"{{{string.Join(", ", named.Select(entry => $"{Quote(entry.Key)}: {Number(entry.Value)}"))}}}"
        : $"[{string.Join(", ", vector.Listed!.Select(Number))}]";

    // After an argument that is left out, the others go by name.
    private static string Write(Call call)
    {
        int leading = call.Children.TakeWhile(argument => argument is not null).Count();
        string[] arguments = [.. call.Children
            .Select((argument, k) =>
                argument is null ? null : k < leading ? Write(argument) : $"{call.Word.Parameters[k].Name}: {Write(argument)}")
            .OfType<string>()];
        return arguments.Length == 0 ? call.Word.Name : $"{call.Word.Name}({string.Join(", ", arguments)})";
    }

    private static string Inside(Formula formula, Binding least) => BindingOf(formula) < least ? $"({Write(formula)})" : Write(formula);

    private static Binding BindingOf(Formula formula) => formula switch
    {
        Relation => Binding.Relation,
        Series { Signs: "-" } or Literal { Value: < 0 } or Data { Vector.Uniform: < 0 } => Binding.Negation,
        Series => Binding.Sum,
        Operation operation => operation.Symbol == '^' ? Binding.Power : Binding.Product,
        _ => Binding.Operand,
    };
}
