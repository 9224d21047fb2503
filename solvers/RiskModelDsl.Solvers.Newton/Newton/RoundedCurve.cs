using RiskModelDsl.Numerics;
using RiskModelDsl.Solvers.Budgeting;

namespace RiskModelDsl.Solvers.Newton;

/// <summary>
/// The pairs (y, z) of weight and marginal risk, on their way to the curve z = λ(b/y)^q. Each pair is read in the direction in which
/// that curve is a mild power: p = c r^(−e) + μ/r with e ≤ 1, where (r, p) is (y, z) for q ≤ 1 and (z, y) for q > 1. With no budget, c = 0.
/// The two parts of p are unknowns of their own, w r^e = c and s r = μ, so Newton's method sees only products.
/// </summary>
internal sealed class RoundedCurve
{
    // Keeps the longest step finite where nothing falls.
    private const double SlowestFall = 1e-3;

    // A smaller w is about to underflow, and its relative change is noise.
    private const double Underflow = 1e-290;

    private readonly Pair[] pairs;
    private readonly double exponent;

    /// <summary>Moves the point well inside the domain, after reading λ from it.</summary>
    public RoundedCurve(BudgetEquation equation, RiskPoint point)
    {
        (double q, double[] y) = (equation.Q, point.Y);
        exponent = Math.Min(q, 1 / q);
        ReadOnlySpan<double> spread = equation.Spread;
        double undiversified = Vectors.DotOfMagnitudes(spread, y);
        LogLambda = (2 * Math.Log(point.Risk)) - equation.LogTotalPull(y);
        double meanSpread = Vectors.Sum(spread) / y.Length;
        Gap = undiversified * undiversified / y.Length;
        pairs = new Pair[y.Length];
        for (int i = 0; i < y.Length; i++)
        {
            ref Pair pair = ref pairs[i];
            double z = (spread[i] > 0 ? spread[i] : meanSpread) * undiversified, logBudget = equation.Budgets.Logarithms[i];
            pair.IsFree = equation.IsFree(i);
            pair.IsSwapped = q > 1 && equation.Budgets.IsPositive(i);
            pair.LogC = pair.IsSwapped ? logBudget + (LogLambda / q) : (q * logBudget) + LogLambda;
            pair.R = pair.IsFree ? 1 : pair.IsSwapped ? z : y[i] + (Gap / z);
            pair.W = Power(pair);
            pair.S = pair.IsFree ? 0 : Gap / pair.R;
            y[i] = pair.IsFree ? y[i] : pair.IsSwapped ? pair.W + pair.S : pair.R;
        }
    }

    public double LogLambda { get; }

    /// <summary>The mean of s·r, which is the present μ.</summary>
    public double Gap { get; private set; }

    /// <summary>Writes −dz/dy along each pair's tangent.</summary>
    public void Linearize(Span<double> curvature)
    {
        for (int i = 0; i < pairs.Length; i++)
        {
            ref Pair pair = ref pairs[i];
            (pair.Misfit, pair.SecondOrder) = (Power(pair) - pair.W, 0);
            pair.Slope = ((exponent * pair.W) + pair.S) / pair.R;
            curvature[i] = pair.IsSwapped ? 1 / pair.Slope : pair.Slope;
        }
    }

    /// <summary>With dp = shift − slope·dr, the equation g + H dy = z + dz becomes (H + curvature) dy = right.</summary>
    public void WriteRightSide(double mu, ReadOnlySpan<double> gradient, Span<double> right)
    {
        for (int i = 0; i < pairs.Length; i++)
        {
            ref Pair pair = ref pairs[i];
            pair.Centering = pair.IsFree ? 0 : ((mu - pair.SecondOrder) / pair.R) - pair.S;
            double shift = pair.Misfit + pair.Centering;
            right[i] = (pair.IsSwapped ? pair.R + (shift / pair.Slope) : pair.W + pair.S + shift) - gradient[i];
        }
    }

    /// <summary>Derives the other steps from dy, and returns the length at which the first unknown reaches 0.</summary>
    public double Follow(ReadOnlySpan<double> step)
    {
        double fastestFall = SlowestFall;
        for (int i = 0; i < pairs.Length; i++)
        {
            ref Pair pair = ref pairs[i];
            if (!pair.IsFree)
            {
                pair.DeltaR = pair.IsSwapped ? (pair.Misfit + pair.Centering - step[i]) / pair.Slope : step[i];
                pair.DeltaW = pair.Misfit - (exponent * pair.W * pair.DeltaR / pair.R);
                pair.DeltaS = pair.Centering - (pair.S * pair.DeltaR / pair.R);
                fastestFall = Math.Max(fastestFall, Math.Max(-pair.DeltaR / pair.R, -pair.DeltaS / pair.S));
                fastestFall = Math.Max(fastestFall, pair.W > Underflow ? -pair.DeltaW / pair.W : 0);
            }
        }

        return 1 / fastestFall;
    }

    public double GapAfter(double length)
    {
        double sum = 0;
        foreach (ref readonly Pair pair in pairs.AsSpan())
        {
            sum += (pair.R + (length * pair.DeltaR)) * (pair.S + (length * pair.DeltaS));
        }

        return sum / pairs.Length;
    }

    /// <summary>Remembers what the predictor's linearisation left out of s·r.</summary>
    public void KeepSecondOrder(double length)
    {
        foreach (ref Pair pair in pairs.AsSpan())
        {
            pair.SecondOrder = length * pair.DeltaR * pair.DeltaS;
        }
    }

    public void Advance(double length, Span<double> y, ReadOnlySpan<double> step)
    {
        Gap = GapAfter(length);
        for (int i = 0; i < pairs.Length; i++)
        {
            ref Pair pair = ref pairs[i];
            pair.R += length * pair.DeltaR;
            pair.W = Math.Max(pair.W + (length * pair.DeltaW), 0);
            pair.S += length * pair.DeltaS;
            y[i] = pair.IsFree ? y[i] + (length * step[i]) : pair.IsSwapped ? pair.W + pair.S : pair.R;
        }
    }

    private double Power(in Pair pair) => Math.Exp(pair.LogC - (exponent * Math.Log(pair.R)));

    private struct Pair
    {
        public bool IsFree;
        public bool IsSwapped;
        public double LogC;
        public double R, W, S;
        public double DeltaR, DeltaW, DeltaS;
        public double Slope, Misfit, Centering, SecondOrder;
    }
}
