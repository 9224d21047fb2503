using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;
using static System.FormattableString;

namespace RiskModelDsl.Expressions;

/// <summary>Finds where the gradient of a user's function jumps, although the function was given as a smooth one.</summary>
internal static class Kinks
{
    // Over the short step a kink keeps its jump, while that of |u|^p falls to a share of 1e-5^(p − 1): less than this from p = 1.005 on.
    private const double LongStep = 1e-7;
    private const double ShortStep = 1e-12;
    private const double KeptShare = 0.95;

    // A jump below this share of the slopes may be round-off.
    private const double LeastJump = 1e-6;

    private const int Segments = 12;
    private const int Halvings = 44;

    /// <summary>The message about a kink at these weights; null if there is none.</summary>
    public static string? At(ConvexFunction function, Labels assets, double[] weights) =>
        Across(function, assets, weights, [.. weights.Select((weight, i) => Math.Max(Math.Abs(weight), 1.0 / weights.Length) * Tilt(i))]);

    /// <summary>The message about a kink between some seeded portfolios; null if none is found.</summary>
    public static string? Anywhere(ConvexFunction function, Labels assets, bool mayBeShort)
    {
        var random = new Random(1);
        for (int segment = 0; segment < Segments; segment++)
        {
            // Small and large weights take turns, and so do long and short ones.
            (double most, double least) = (segment % 2 == 0 ? 3.0 / assets.Count : 1, mayBeShort && segment % 4 > 1 ? -0.5 : 0);
            double[] Draw() => [.. assets.Select(_ => most * (least + random.NextDouble()))];
            if (Between(function, assets, Draw(), Draw()) is { } message)
            {
                return message;
            }
        }

        return null;
    }

    // Unequal moves, so that weights that tie for a maximum part.
    private static double Tilt(int asset) => 1 + (1.0 / (1 + asset));

    // Of three overlapping halves, one has a jump well inside it. The search keeps that over which the slope along the way rises most.
    private static string? Between(ConvexFunction function, Labels assets, double[] from, double[] to)
    {
        double[] way = [.. to.Zip(from, (end, start) => end - start)];
        (double start, double quarter) = (0, 0.25);
        for (int halving = 0; halving < Halvings; halving++, quarter /= 2)
        {
            double[] slopes =
                [.. Enumerable.Range(0, 5).Select(k => Vectors.Dot(GradientAt(function, from, way, start + (k * quarter)), way))];
            start += quarter * Enumerable.Range(0, 3).MaxBy(k => slopes[k + 2] - slopes[k]);
        }

        return Across(function, assets, [.. from.Zip(way, (weight, change) => weight + (start * change))], way);
    }

    private static string? Across(ConvexFunction function, Labels assets, double[] x, double[] way)
    {
        (double[] before, double[] after) = (GradientAt(function, x, way, -ShortStep), GradientAt(function, x, way, ShortStep));
        (double[] farBefore, double[] farAfter) = (GradientAt(function, x, way, -LongStep), GradientAt(function, x, way, LongStep));
        double least = LeastJump * Math.Max(Vectors.MaxMagnitude(before), Vectors.MaxMagnitude(after));
        for (int i = 0; i < x.Length; i++)
        {
            (double jump, double farJump) = (Math.Abs(after[i] - before[i]), Math.Abs(farAfter[i] - farBefore[i]));
            if (jump > least && jump > KeptShare * farJump && farJump > KeptShare * jump)
            {
                return Invariant($"'{function}' is not smooth: its slope for asset '{assets[i]}' jumps from ")
                    + Invariant($"{Math.Min(before[i], after[i]):G4} to {Math.Max(before[i], after[i]):G4} ")
                    + Invariant($"at weight {Math.Round(x[i], 9):G4}. ")
                    + "State the kink with a built-in quantity, such as turnover, or round it off.";
            }
        }

        return null;
    }

    // NaN where the function is not defined: these are not the model's weights.
    private static double[] GradientAt(ConvexFunction function, double[] x, double[] way, double step)
    {
        double[] gradient = new double[x.Length];
        try
        {
            function.Gradient([.. x.Zip(way, (weight, change) => weight + (step * change))], gradient);
        }
        catch (CallbackException)
        {
            Array.Fill(gradient, double.NaN);
        }

        return gradient;
    }
}
