using RiskModelDsl.Numerics;

namespace RiskModelDsl.Programs.Measures;

/// <summary>Sorting, which is all that a measure of ranks needs.</summary>
internal static class Ranking
{
    /// <summary>The indices of the values, from the largest down.</summary>
    public static int[] WorstFirst(ReadOnlySpan<double> values)
    {
        int[] order = Vectors.Range(values.Length);
        Array.Sort(Vectors.Scaled(values, -1), order);
        return order;
    }

    /// <summary>The probability of the first k scenarios of an order, for each k from 0. The last is exactly 1.</summary>
    public static double[] Levels(int[] order, double[] probabilities)
    {
        // Kahan's sum, so that equal probabilities give the same levels in every order, to the last digits.
        double[] levels = new double[order.Length + 1];
        double lost = 0;
        for (int k = 0; k < order.Length; k++)
        {
            double step = probabilities[order[k]] - lost;
            levels[k + 1] = Math.Min(levels[k] + step, 1);
            lost = levels[k] + step - levels[k] - step;
        }

        levels[^1] = 1;
        return levels;
    }
}
