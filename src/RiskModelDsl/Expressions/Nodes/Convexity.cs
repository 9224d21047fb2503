namespace RiskModelDsl.Expressions;

/// <summary>Finds the smallest part that keeps an expression from having a curvature, and says what to write in its place.</summary>
internal static class Convexity
{
    /// <param name="expression">The expression.</param>
    /// <param name="wanted">The curvature that its use needs.</param>
    /// <param name="use">That use, as a subject: "Minimising it".</param>
    /// <exception cref="ModelException">It does not have that curvature.</exception>
    public static void Require(Expression expression, Curvature wanted, string use)
    {
        if (expression.Curvature.HasFlag(wanted))
        {
            return;
        }

        (Expression part, string fault) = Composite(expression) is { } composite
            ? (composite, WhyNeither(composite))
            : Misused(expression, wanted, use);
        throw part.Source is { } source ? source.Error($"'{source.Quoted()}' {fault}") : new ModelException($"A part of it {fault}");
    }

    // The deepest function that is neither convex nor concave, though its arguments are one or the other.
    private static Expression? Composite(Expression expression) => expression.Curvature != Curvature.Unknown ? null
        : expression.Arguments.Select(Composite).FirstOrDefault(found => found is not null)
            ?? (expression is Combination or Shared || expression.Arguments.Any(inner => inner.Curvature == Curvature.Unknown)
                ? null
                : expression);

    private static (Expression, string) Misused(Expression expression, Curvature wanted, string use)
    {
        if (expression is SumAbove && wanted != Curvature.Convex)
        {
            return (expression, $"jumps at its level, so it can only be minimised, or bounded from above. {use} is not convex.");
        }

        if (!expression.OwnCurvature.HasFlag(wanted))
        {
            (string kind, string allowed) = expression.OwnCurvature == Curvature.Convex
                ? ("convex", "minimised, or bounded from above")
                : ("concave", "maximised, or bounded from below");
            return (expression, $"is {kind}, so it can only be {allowed}, with a positive factor. "
                + $"{use} is not convex.{Advice(expression, wanted)}");
        }

        int at = Enumerable.Range(0, expression.Arguments.Count)
            .First(k => !expression.Arguments[k].Curvature.HasFlag(expression.Needs(k, wanted)));
        return Misused(expression.Arguments[at], expression.Needs(at, wanted), use);
    }

    private static string Advice(Expression part, Curvature wanted) => part switch
    {
        _ when wanted == Curvature.Affine && part.OwnCurvature == Curvature.Convex =>
            " For an equality, write <= instead: it binds wherever the objective pushes against it.",
        Absolute or PositivePart =>
            " Where the signs are known, leave out abs, pos or neg; else bound the sum of a chosen set, as in sum(active[S]).",
        Deviation or RiskOf => " To take more risk, maximise the return under a cap on it.",
        Extremum { Side: > 0 } or SumOfExtremes { Side: > 0 } => " For a floor on every element, use min or sum_smallest.",
        Extremum or SumOfExtremes => " For a cap on every element, use max or sum_largest.",
        _ => "",
    };

    private static string WhyNeither(Expression part)
    {
        if (part is Average)
        {
            return "is a ratio, which is not convex. It can only stand alone, compared with numbers. "
                + "Elsewhere multiply it out, as in dot(a[S], w[S]) >= 5 * weight(S).";
        }

        Expression inner = part.Arguments.First(argument => argument.Curvature != Curvature.Affine);
        string kind = inner.Curvature == Curvature.Convex ? "convex" : "concave";
        string advice = (part, inner) switch
        {
            (ConcavePower { Exponent: 0.5 }, Deviation) => "Write volatility(v) for the root of a variance.",
            (ConcavePower { Exponent: 0.5 }, Combination { Arguments: [ConvexPower] }) => "Write norm(v) for the root of a sum of squares.",
            (ConcavePower, _) when inner.Curvature == Curvature.Convex =>
                "It only rises with its argument, so bound or minimise that instead.",
            (Absolute or ConvexPower or Huber or VectorNorm, _) =>
                "To charge an excess only, put pos(…) inside it, or neg(…) for a shortfall.",
            (Deviation or RiskOf or SwitchedSum or EntropyTerm, _) => "Its argument must be linear.",
            _ => $"It needs a linear or {(kind == "convex" ? "concave" : "convex")} argument.",
        };
        return $"is not convex by the rules of disciplined convex programming, because its argument is {kind}. {advice}";
    }
}
