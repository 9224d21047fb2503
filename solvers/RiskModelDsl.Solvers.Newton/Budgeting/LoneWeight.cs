using System.Runtime.CompilerServices;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.Budgeting;

/// <summary>The budget equation for one weight while the others stand still: h·y + a = pull(y), with h ≥ 0.</summary>
internal static class LoneWeight
{
    private const int MostSteps = 60;

    // Newton's error after a step of this size in ln y is below rounding.
    private const double LastStep = 1e-9;

    /// <summary>For a pull of c/y. The root of the quadratic is written so that nothing cancels, whatever the sign of a.</summary>
    [MethodImpl(Simd.Inline)]
    public static T Classic<T>(T h, T a, T c)
        where T : struct, ILanes<T>
    {
        T twice = c + c, sum = T.Abs(a) + T.Sqrt(T.MultiplyAdd(a, a, (h + h) * twice));
        return T.IfLess(a, default, sum, twice) / T.IfLess(a, default, h + h, sum);
    }

    /// <summary>For the pull λ(bᵢ/y)^q of one of the equation's variables.</summary>
    public static double Solve(BudgetEquation equation, int index, double h, double a, double logLambda)
    {
        if (!equation.Budgets.IsPositive(index))
        {
            return h > 0 && (a < 0 || equation.IsFree(index)) ? -a / h : 0;
        }

        (double q, double logC) = (equation.Q, logLambda + (equation.Q * equation.Budgets.Logarithms[index]));
        return q == 1 && h > 0 ? Classic(OneLane.Of(h), OneLane.Of(a), OneLane.Of(Math.Exp(logC))).Sum()
            : a >= 0 ? FromAbove(h, a, q, logC)
            : FromBelow(h, -a, q, logC);
    }

    // In u = ln y, ln(h·y + a) + qu − ln c rises and is convex, so Newton's method falls to its root from any upper bound.
    private static double FromAbove(double h, double a, double q, double logC)
    {
        double u = Math.Min((logC - Math.Log(a)) / q, (logC - Math.Log(h)) / (1 + q));
        for (int k = 0; k < MostSteps; k++)
        {
            double own = h * Math.Exp(u), step = (Math.Log(own + a) + (q * u) - logC) / (q + (own / (own + a)));
            u -= double.IsFinite(step) ? step : 0;
            if (!(step > LastStep / (1 + q)))
            {
                break;
            }
        }

        return Math.Exp(u);
    }

    // Likewise ln(h·y) − ln(hedge + pull) rises and is concave, so Newton's method climbs to its root from any lower bound.
    private static double FromBelow(double h, double hedge, double q, double logC)
    {
        double logH = Math.Log(h), u = Math.Max(Math.Log(hedge) - logH, (logC - logH) / (1 + q));
        for (int k = 0; k < MostSteps; k++)
        {
            double pull = Math.Exp(logC - (q * u)), step = (Math.Log(hedge + pull) - logH - u) / (1 + (q * pull / (hedge + pull)));
            u += step;
            if (!(step > LastStep / (1 + q)))
            {
                break;
            }
        }

        return Math.Exp(u);
    }
}
