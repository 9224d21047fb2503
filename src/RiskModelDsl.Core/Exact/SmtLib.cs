using System.Numerics;
using static System.FormattableString;

namespace RiskModelDsl.Exact;

/// <summary>Writes SMT-LIB. The text holds numbers and generated symbols only, so no word of the user's can reach a solver.</summary>
internal static class SmtLib
{
    public static string Text(Statement statement) => statement switch
    {
        Statement.AtMost atMost => $"(<= {Text(atMost.Left)} {Text(atMost.Right)})",
        Statement.Not not => $"(not {Text(not.Inner)})",
        _ => Joined("and", "true", [.. ((Statement.All)statement).Parts.Select(Text)]),
    };

    public static string Text(ExactValue value) => value switch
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
