using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Expressions;

/// <summary>
/// Tests what a user claims of a function. The certificate trusts the gradient, so a wrong one would certify a wrong portfolio.
/// </summary>
internal static class DerivativeCheck
{
    private const double Tolerance = 1e-4;
    private const int MostAssets = 200;

    // Beside a cusp only a short step shows the second derivative. Each comes with the share of the gradient that round-off may reach.
    private static readonly (double Step, double RoundOff)[] CurvatureSteps = [(1e-5, 1e-7), (1e-7, 1e-7), (1e-9, 1e-5)];

    // Differences that grow this many times from the second step to the last have no limit: the sample is on a cusp.
    private const double Divergence = 1.2;

    // A step is near the cube root of round-off, relative to its weight. A weight near 0 takes a share of the mean one, which has a floor.
    private const double RelativeStep = 1e-5;
    private const double ShareOfMeanWeight = 1e-2;
    private const double LeastMeanWeight = 1e-6;

    // A user's value may lose a few hundred roundings of its own size, and a few of the terms that cancel in it.
    private const double RoundOffOfValue = 1e-13;
    private const double RoundOffOfTerms = 1e-15;

    // Convexity is held to half the digits. Euler's equation gets more room, since the gradient may itself come from differences.
    private const double ConvexitySlack = 1e-8;
    private const double RoomForEuler = 1e3;

    /// <summary>At a few seeded portfolios with positive weights.</summary>
    public static void AtSamples(UserFunction user, Labels assets)
    {
        ConvexFunction function = user.Bind(assets.Count);
        var random = new Random(1);
        double[][] samples =
            [.. Enumerable.Range(0, 3).Select(_ => assets.Select(_ => (0.5 + random.NextDouble()) / assets.Count).ToArray())];
        try
        {
            foreach (double[] x in samples)
            {
                CheckGradient(function, assets, x);
                CheckShape(function, x, samples);
                if (user.HasCurvature)
                {
                    CheckCurvature(function, assets, x, samples[x == samples[0] ? 1 : 0]);
                }
            }
        }
        catch (CallbackException error)
        {
            throw new ModelException(error.Describe(assets), error.InnerException!);
        }
    }

    public static void AtAnswer(UserFunction user, Labels assets, double[] weights) =>
        CheckGradient(user.Bind(assets.Count), assets, weights);

    // A convex function's slope lies between its backward and its forward difference, whatever the step and also at a kink.
    private static void CheckGradient(ConvexFunction function, Labels assets, double[] x)
    {
        double[] gradient = GradientAt(function, x);
        double value = function.Value(x);
        double typical = Math.Max(Vectors.SumOfMagnitudes(x) / x.Length, LeastMeanWeight);

        // A value near 0 may be what is left of terms of the function's natural size.
        double rounding = (RoundOffOfValue * (Math.Abs(value) + Vectors.DotOfMagnitudes(gradient, x)))
            + (RoundOffOfTerms * new ConvexSum(new Term(function)).SlopeSize() * Vectors.SumOfMagnitudes(x));
        double[] moved = [.. x];
        for (int i = 0; double.IsFinite(value) && i < x.Length; i += 1 + (x.Length / MostAssets))
        {
            double step = RelativeStep * Math.Max(Math.Abs(x[i]), ShareOfMeanWeight * typical);
            double Difference(double by)
            {
                moved[i] = x[i] + by;
                double difference = (ValueOrNaN(function, moved) - value) / by;
                moved[i] = x[i];
                return difference;
            }

            (double backward, double forward) = (Difference(-step), Difference(step));
            double slack = (Tolerance * Math.Abs(gradient[i])) + (double.MaxNumber(rounding, 0) / step);

            // A risk measure has a kink where it is 0, and most formulas of its gradient give 0/0 there.
            bool isMissing = double.IsNaN(gradient[i]) && double.IsFinite(backward + forward) && !(function.IsHomogeneous && value == 0);
            Require.That(
                !isMissing && !(gradient[i] < Math.Min(backward, forward) - slack) && !(gradient[i] > Math.Max(backward, forward) + slack),
                $"The gradient of '{function}' is wrong for asset '{assets[i]}' at weight {x[i]:G4}: it says {gradient[i]:G6}, ",
                $"but finite differences of the value give {(backward + forward) / 2:G6}.");
        }
    }

    private static void CheckShape(ConvexFunction function, double[] x, double[][] others)
    {
        double[] gradient = GradientAt(function, x);
        double value = function.Value(x);
        double slack = ConvexitySlack * (Math.Abs(value) + Vectors.DotOfMagnitudes(gradient, x));
        Require.That(
            !function.IsHomogeneous || !(Math.Abs(value - Vectors.Dot(gradient, x)) > RoomForEuler * slack),
            $"The risk measure '{function}' is not homogeneous: doubling the weights must double it, ",
            $"or its contributions do not add up to it.");
        foreach (double[] other in others)
        {
            double tangent = value + Vectors.Dot(gradient, other) - Vectors.Dot(gradient, x);
            Require.That(
                !(function.Value(other) < tangent - slack), $"'{function}' is not convex: at some weights it lies below its own tangent.");
        }
    }

    // A step from a weight on its bound leaves the model's weights, where the function need not be defined.
    private static double ValueOrNaN(ConvexFunction function, double[] x)
    {
        try
        {
            return function.Value(x);
        }
        catch (CallbackException)
        {
            return double.NaN;
        }
    }

    // An entry is right if, at some step, it lies between the backward and the forward difference: that holds at a leap too.
    private static void CheckCurvature(ConvexFunction function, Labels assets, double[] x, double[] direction)
    {
        (double[] here, double[] claimed) = (GradientAt(function, x), CurvatureAlong(function, x, direction));
        double[] Differences(double step) =>
            [.. GradientAt(function, [.. x.Zip(direction, (a, d) => a + (step * d))]).Zip(here, (there, slope) => (there - slope) / step)];

        List<int> doubted = [.. Vectors.Range(x.Length)];
        foreach ((double step, double roundOff) in CurvatureSteps.TakeWhile(_ => doubted.Count > 0))
        {
            (double[] backward, double[] forward) = (Differences(-step), Differences(step));
            double slack = (Tolerance * Vectors.SumOfMagnitudes(forward) / x.Length) + (roundOff * Vectors.MaxMagnitude(here));
            double Miss(int i) => Math.Max(Math.Min(backward[i], forward[i]) - claimed[i], claimed[i] - Math.Max(backward[i], forward[i]));
            doubted.RemoveAll(i => !(Miss(i) > slack + (Tolerance * Math.Abs(forward[i]))));
        }

        if (doubted.Count == 0)
        {
            return;
        }

        (double[] rates, double[] nearer) = (Differences(CurvatureSteps[1].Step), Differences(CurvatureSteps[^1].Step));
        foreach (int i in doubted)
        {
            Require.That(
                nearer[i] / rates[i] > Divergence,
                $"The second derivatives of '{function}' are wrong for asset '{assets[i]}' at weight {x[i]:G4}: they have its slope ",
                $"change at the rate {claimed[i] / direction[i]:G6}, but finite differences give {rates[i] / direction[i]:G6}.");
        }
    }

    private static double[] CurvatureAlong(ConvexFunction function, double[] x, double[] direction)
    {
        if (function is SeparableFunction separable)
        {
            double[] curvature = new double[x.Length];
            separable.Curvature(x, curvature);
            return Vectors.Product(curvature, direction);
        }

        double[] hessian = new double[x.Length * x.Length];
        ((SmoothFunction)function).Hessian(x, hessian);
        return [.. Enumerable.Range(0, x.Length).Select(i => Vectors.Dot(hessian.AsSpan(i * x.Length, x.Length), direction))];
    }

    private static double[] GradientAt(ConvexFunction function, double[] x)
    {
        double[] gradient = new double[x.Length];
        function.Gradient(x, gradient);
        return gradient;
    }
}
