using RiskModelDsl.Numerics;

namespace RiskModelDsl.Expressions;

/// <summary>One function of one number, applied to each element.</summary>
internal abstract class Elementwise(Expression argument) : Expression(argument.Labels, argument)
{
    /// <summary>Near 0 a steep slope says nothing of a function's size, so it is read no nearer than this share of the unit.</summary>
    protected const double NearZero = 1e-3;

    /// <summary>An argument this far outside a domain, relative to its unit, is at the end of it but for rounding.</summary>
    private const double Rounding = 1e-14;

    public Expression Argument => Arguments[0];

    public override Curvature OwnCurvature => Curvature.Convex;

    public override Sign Sign => Sign.NonNegative;

    /// <summary>Whether the function is not defined below 0.</summary>
    public virtual bool NeedsNonNegative => false;

    public override Monotonicity MonotonicityIn(int argument) => AwayFromZero(Argument);

    public sealed override double[] Evaluate(Valuation at)
    {
        double[] inner = Argument.Evaluate(at);
        return NeedsNonNegative && Vectors.Min(inner) < 0
            ? [.. inner.Zip(Argument.Units(at), (u, unit) => Value(u < 0 && u >= -Rounding * unit ? 0 : u))]
            : Array.ConvertAll(inner, Value);
    }

    public sealed override double[] Units(Valuation at) => [.. Argument.Evaluate(at).Zip(Argument.Units(at), Unit)];

    public abstract double Value(double u);

    /// <summary>The size of the value, from the argument and the size of that.</summary>
    protected virtual double Unit(double u, double unit) => unit;
}

internal sealed class Absolute(Expression argument) : Elementwise(argument)
{
    public override double[]? Centre => Diagonal.Of(Argument)?.Origin;

    public override double Value(double u) => Math.Abs(u);
}

/// <summary>max(u, 0).</summary>
internal sealed class PositivePart(Expression argument) : Elementwise(argument)
{
    public override Monotonicity MonotonicityIn(int argument) => Monotonicity.Increasing;

    public override double Value(double u) => Math.Max(u, 0);
}

/// <summary>u² up to the threshold δ, and δ(2|u| − δ) beyond it.</summary>
internal sealed class Huber(Expression argument, double threshold) : Elementwise(argument)
{
    public double Threshold => threshold;

    public override double Value(double u) => Math.Abs(u) <= threshold ? u * u : threshold * ((2 * Math.Abs(u)) - threshold);

    protected override double Unit(double u, double unit) => 2 * unit * Math.Min(threshold, Math.Max(Math.Abs(u), NearZero * unit));
}

/// <summary>|u|^p for p > 1.</summary>
internal sealed class ConvexPower(Expression argument, double exponent) : Elementwise(argument)
{
    public double Exponent => exponent;

    public override double Value(double u) => exponent == 2 ? u * u : Math.Pow(Math.Abs(u), exponent);

    protected override double Unit(double u, double unit) =>
        exponent * unit * Math.Pow(Math.Max(Math.Abs(u), NearZero * unit), exponent - 1);
}

internal sealed class Exponential(Expression argument) : Elementwise(argument)
{
    public override Monotonicity MonotonicityIn(int argument) => Monotonicity.Increasing;

    public override double Value(double u) => Math.Exp(u);

    protected override double Unit(double u, double unit) => Math.Exp(u) * Math.Max(unit, NearZero);
}

/// <summary>u^p for 0 &lt; p &lt; 1, and ln u for p = 0.</summary>
internal sealed class ConcavePower(Expression argument, double exponent) : Elementwise(argument)
{
    public double Exponent => exponent;

    public override Curvature OwnCurvature => Curvature.Concave;

    public override Sign Sign => exponent > 0 ? Sign.NonNegative : Sign.Unknown;

    public override bool NeedsNonNegative => true;

    public override Monotonicity MonotonicityIn(int argument) => Monotonicity.Increasing;

    public override double Value(double u) => exponent == 0 ? Math.Log(u) : Math.Pow(u, exponent);

    protected override double Unit(double u, double unit) => Math.Pow(Math.Max(u, unit), exponent);
}

/// <summary>−u ln u.</summary>
internal sealed class EntropyTerm(Expression argument) : Elementwise(argument)
{
    public override Curvature OwnCurvature => Curvature.Concave;

    public override Sign Sign => Sign.Unknown;

    public override bool NeedsNonNegative => true;

    public override Monotonicity MonotonicityIn(int argument) => Monotonicity.None;

    public override double Value(double u) => u == 0 ? 0 : -u * Math.Log(u);
}
