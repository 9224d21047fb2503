using System.Numerics;
using System.Text;
using RiskModelDsl.Exact;
using static System.FormattableString;

namespace RiskModelDsl.Solvers.Z3;

/// <summary>A question for Z3: is there a point where the statements hold, and which is best?</summary>
internal sealed record Question(int VariableCount, IReadOnlyList<Statement> Statements)
{
    public IReadOnlyList<int> Integers { get; init; } = [];

    public ExactValue? Minimise { get; init; }
}

/// <summary>Writes a question in SMT-LIB. It holds numbers and generated symbols only, so no text of the user's can reach Z3.</summary>
internal static class SmtScript
{
    public static string Of(Question question)
    {
        var script = new StringBuilder();
        for (int i = 0; i < question.VariableCount; i++)
        {
            script.Append(Invariant($"(declare-const x{i} Real)\n"));
        }

        foreach (int i in question.Integers)
        {
            script.Append(Invariant($"(declare-const n{i} Int)\n(assert (= x{i} (to_real n{i})))\n"));
        }

        foreach (Statement statement in question.Statements)
        {
            script.Append("(assert ").Append(Text(statement)).Append(")\n");
        }

        script.Append(question.Minimise is null ? "" : $"(minimize {Text(question.Minimise)})\n");
        IEnumerable<string> variables = Enumerable.Range(0, question.VariableCount).Select(i => Invariant($"x{i}"));
        return script.Append("(check-sat)\n(get-value (").AppendJoin(' ', variables).Append("))\n").ToString();
    }

    private static string Text(Statement statement) => statement switch
    {
        Statement.AtMost atMost => $"(<= {Text(atMost.Left)} {Text(atMost.Right)})",
        Statement.Not not => $"(not {Text(not.Inner)})",
        _ => Joined("and", "true", [.. ((Statement.All)statement).Parts.Select(Text)]),
    };

    private static string Text(ExactValue value) => value switch
    {
        ExactValue.Number number => Text(number.Value),
        ExactValue.Variable variable => Invariant($"x{variable.Index}"),
        ExactValue.Choice choice => $"(ite {Text(choice.Condition)} {Text(choice.IfTrue)} {Text(choice.IfFalse)})",
        _ => Joined("+", "0.0", [.. ((ExactValue.Sum)value).Parts.Select(pair => Product(pair.Factor, pair.Part))]),
    };

    private static string Product(Rational factor, ExactValue part) =>
        factor == Rational.One ? Text(part) : $"(* {Text(factor)} {Text(part)})";

    // SMT-LIB has neither exponents nor negative literals.
    private static string Text(Rational number)
    {
        BigInteger size = BigInteger.Abs(number.Numerator);
        string magnitude = number.Denominator.IsOne ? Invariant($"{size}.0") : Invariant($"(/ {size}.0 {number.Denominator}.0)");
        return number.Sign < 0 ? $"(- {magnitude})" : magnitude;
    }

    private static string Joined(string operation, string ifNone, string[] operands) => operands switch
    {
        [] => ifNone,
        [string only] => only,
        _ => $"({operation} {string.Join(' ', operands)})",
    };
}
