using RiskModelDsl.Expressions;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Compilation;

// Weighted sums of one function of each element. Where each element reads one variable, the term reads those very variables.
internal sealed partial class Lowering
{
    private ConvexSum Kinks(Elementwise kink, SparseVector factors)
    {
        if (Direct(kink.Argument, factors) is not { } run)
        {
            return Linear(kink, factors);
        }

        // max(u, 0) is (|u| + u)/2.
        ConvexSum sizes = run.Term(new AbsoluteSum(run.Spread((k, slope) => factors.Values[k] * Math.Abs(slope))));
        return kink is Absolute ? sizes : sizes.Plus(Weighted(kink.Argument, factors)).Times(0.5);
    }

    private ConvexSum Separable(Elementwise function, SparseVector factors) => function switch
    {
        ConvexPower { Exponent: 2 } => Squares(function.Argument, factors, form => new Quadratic(form)),
        ConvexPower power => Powers(power.Argument, factors, power.Exponent),
        Huber huber => HuberSum(Forms(huber.Argument, factors), factors, huber.Threshold),
        Exponential => ExponentialSum(RunOf(function.Argument, factors), factors),
        ConcavePower root => Roots(NonNegative(root.Argument, factors), factors, root.Exponent),
        _ => Entropy(NonNegative(function.Argument, factors), factors),
    };

    private static ConvexSum PowerSum(Run run, SparseVector factors, double power, bool takesBothSigns) => run.Term(
        new WeightedPowers(run.Spread((k, slope) => factors.Values[k] * Math.Pow(Math.Abs(slope), power)), power, takesBothSigns));

    private static ConvexSum ExponentialSum(Run run, SparseVector factors) =>
        run.Term(new Exponentials(run.Spread((k, _) => factors.Values[k]), run.Spread((_, slope) => slope)));

    // With b ∝ κ^(1/q) and q = 1 − p, the barrier is 1/p − Σ κ y^p / (p Z^q), where Z = Σ κ^(1/q). Its limit at p = 0 is the logarithm.
    private static ConvexSum Roots(Run run, SparseVector factors, double power)
    {
        double q = 1 - power;
        double[] logs = run.Spread((k, slope) => (Math.Log(-factors.Values[k]) + (power * Math.Log(slope))) / q, double.NegativeInfinity);
        var budgets = Budgets.FromLogarithms(logs);
        double size = Math.Exp(q * Vectors.LogSumExp(logs));
        double constant = power > 0
            ? -size
            : Enumerable.Range(0, factors.Count)
                .Sum(k => factors.Values[k] * (budgets.Logarithms[run.Places[k]] + Math.Log(run.Slopes[k])));
        return Total([run.Term(new PowerBarrier(budgets, q), power > 0 ? power * size : size)], constant);
    }

    // s y ln(s y) is s times the relative entropy of y from 1/s. The elements share one factor, and by now one slope.
    private static ConvexSum Entropy(Run run, SparseVector factors) =>
        run.Term(new RelativeEntropy(run.Spread((_, slope) => 1 / slope)), -factors.Values[0] * run.Slopes[0]);

    private ConvexSum Squares(Expression argument, SparseVector factors, Func<SymmetricOperator, ConvexFunction> kind)
    {
        Run run = RunOf(argument, factors);
        return run.Term(kind(FactorOperator.OfDiagonal(run.Spread((k, slope) => factors.Values[k] * slope * slope))));
    }

    private ConvexSum Powers(Expression argument, SparseVector factors, double power)
    {
        if (power > 2 || argument.Curvature == Curvature.Affine)
        {
            return PowerSum(RunOf(argument, factors), factors, power, takesBothSigns: true);
        }

        // Its sign is known, or the whole would not be convex.
        ConvexSum[] sizes = Array.ConvertAll(Forms(argument, factors), form => form.Times(argument.Curvature == Curvature.Convex ? 1 : -1));
        return PowerSum(Copy(sizes, 0), factors, power, takesBothSigns: false);
    }

    // Huber's function is the least v² + 2δ|u − v| over v.
    private ConvexSum HuberSum(ConvexSum[] forms, SparseVector factors, double threshold)
    {
        double scale = ScaleOf(forms);
        var inner = Run.Of(compiler.AddVariables(forms.Length), forms.Length, scale);
        compiler.Define(point =>
        {
            for (int k = 0; k < forms.Length; k++)
            {
                point[inner.Start + k] = Math.Clamp(forms[k].Value(point), -threshold, threshold) / scale;
            }
        });
        (Run plus, Run minus) = Split([.. forms.Select((form, k) => form.Plus(inner.Form(k).Times(-1)))]);
        double[] costs = plus.Spread((k, slope) => 2 * threshold * factors.Values[k] * slope);
        return inner.Term(new Quadratic(FactorOperator.OfDiagonal(inner.Spread((k, slope) => factors.Values[k] * slope * slope))))
            .Plus(new ConvexSum(SparseVector.FromDense(costs, plus.Start).Plus(SparseVector.FromDense(costs, minus.Start))));
    }

    /// <summary>Linear forms for the elements that have a factor: above a convex one, and below a concave one.</summary>
    private ConvexSum[] Forms(Expression argument, SparseVector factors)
    {
        int side = argument.Curvature == Curvature.Concave ? -1 : 1;
        return Each(factors, (j, _) => Linear(argument, SparseVector.Unit(j, side)).Times(side));
    }

    private Run RunOf(Expression argument, SparseVector factors) =>
        Direct(argument, factors) ?? Copy(Forms(argument, factors), double.NegativeInfinity);

    /// <summary>A run that ends at 0, with one slope for all.</summary>
    private Run NonNegative(Expression argument, SparseVector factors)
    {
        if (Direct(argument, factors) is not { Center: null, Slopes: [> 0 and var slope, ..] } run || !Vectors.AllEqual(run.Slopes, slope))
        {
            return Copy(Forms(argument, factors), 0);
        }

        compiler.KeepNonNegative(run.Places.Select(place => run.Start + place));
        return run;
    }

    /// <summary>The variables themselves, if each element that has a factor reads one. One element has a run of its own.</summary>
    private Run? Direct(Expression argument, SparseVector factors)
    {
        if (Diagonal.Of(argument) is not { } diagonal
            || factors.Indices.ToArray() is var used && Array.Exists(used, j => diagonal.Indices[j] < 0))
        {
            return null;
        }

        (int first, int length) = used is [int only] ? (diagonal.Indices[only], 1) : (0, diagonal.Block.Length);
        double[] slopes = Array.ConvertAll(used, j => diagonal.Slopes[j] * diagonal.Block.Scale);
        var run = new Run(
            compiler.StartOf(diagonal.Block) + first, length, Array.ConvertAll(used, j => diagonal.Indices[j] - first), slopes, null);
        return Array.TrueForAll(used, j => diagonal.Constants[j] == 0)
            ? run
            : run with { Center = run.Spread((k, slope) => 0 - (diagonal.Constants[used[k]] / slope)) };
    }
}
