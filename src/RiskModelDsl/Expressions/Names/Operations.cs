namespace RiskModelDsl.Expressions;

/// <summary>Products, quotients and powers, of which one side must be data.</summary>
internal static class Operations
{
    public static Expression Of(Operation operation, Expression left, Expression right) => operation.Symbol switch
    {
        '*' => Product(operation, left, right),
        '/' => Quotient(operation, left, right),
        _ => Power(operation, left, right),
    };

    /// <summary>Element by element.</summary>
    public static Expression Product(Formula written, Expression left, Expression right)
    {
        if (left.Constants() is null && right.Constants() is null)
        {
            string advice = left == right ? "Write a square as x^2."
                : left is ConcavePower { Exponent: 0 } || right is ConcavePower { Exponent: 0 } ? "Write entropy(v) for -sum(v * log(v))."
                : "One factor must be data. For a quadratic form, write variance(v) or sum(v^2).";
            throw new ModelException($"'{written.Quoted()}' is not convex: both factors depend on the weights or on variables. {advice}");
        }

        Expression[] both = Alignment.Of(left, right);
        return both[0].Constants() is { } factors ? both[1].Times(factors) : both[0].Times(both[1].Constants()!);
    }

    private static Expression Quotient(Operation written, Expression left, Expression right)
    {
        double[] divisors = right.Constants() ?? throw new ModelException(
            $"'{written.Quoted()}' is a ratio, which is not convex. In a rule, multiply it out, as in a <= 0.4 * b, or use average(a, S). "
            + "As an objective, use max_sharpe or max_ratio.");
        int zero = Array.IndexOf(divisors, 0);
        Require.That(
            zero < 0, $"'{written.Quoted()}' divides by 0{(right.Labels is { } labels && zero >= 0 ? $" at {labels[zero]}" : "")}.");
        Expression[] both = Alignment.Of(left, right);
        return both[0].Constants() is { } dividends
            ? Algebra.Constant(both[0].Labels, [.. dividends.Zip(both[1].Constants()!, (dividend, divisor) => dividend / divisor)])
            : both[0].Times(Array.ConvertAll(both[1].Constants()!, divisor => 1 / divisor));
    }

    private static Expression Power(Operation written, Expression left, Expression right)
    {
        if (left.Constants() is { } bases)
        {
            Expression[] both = Alignment.Of(left, right);
            Require.That(
                right.Constants() is not null || Array.TrueForAll(bases, value => value > 0),
                $"The base of '{written.Quoted()}' must be positive.");
            return both[1].Constants() is { } exponents
                ? Algebra.Constant(both[0].Labels, [.. both[0].Constants()!.Zip(exponents, Math.Pow)])
                : new Exponential(both[1].Times(Array.ConvertAll(both[0].Constants()!, Math.Log)));
        }

        return (right.Labels is null ? right.Constants()?[0] : null) switch
        {
            1 => left,
            2 when left is Deviation { IsSquared: false } volatility => volatility.Squared(),
            > 0 and < 1 and double root => new ConcavePower(left, root),
            > 1 and < double.PositiveInfinity and double exponent => Raised(written, left, exponent),
            _ => throw new ModelException(
                $"'{written.Quoted()}' is not convex, or not supported: its exponent must be one positive number."),
        };
    }

    private static ConvexPower Raised(Operation written, Expression left, double exponent)
    {
        if (left is Absolute { Argument.Curvature: Curvature.Affine } size)
        {
            return new ConvexPower(size.Argument, exponent);
        }

        string basis = written.Left.Quoted();
        Require.That(
            double.IsEvenInteger(exponent) || left.Sign.HasFlag(Sign.NonNegative),
            $"'{written.Quoted()}' is not convex where '{basis}' is negative, as it may be. ",
            $"Write abs({basis})^{exponent} or pos({basis})^{exponent}.");
        return new ConvexPower(left, exponent);
    }
}
