using RiskModelDsl.Programs.Measures;

namespace RiskModelDsl.Expressions;

/// <summary>
/// The slopes and the curvature of an index h of the shares p, once it is smoothed to the least over z of h(z) + λᵀ(p − z) + ½ρ‖p − z‖²
/// (Moreau's envelope). The slopes are a true subgradient at that z, and they equal λ exactly if λ is one at p.
/// </summary>
/// <param name="Slopes">λ + ρ(p − z).</param>
/// <param name="Roots">The square roots of the curvature's diagonal.</param>
/// <param name="Pools">Parts whose z are equal.</param>
internal sealed record Envelope(double[] Slopes, double[] Roots, IReadOnlyList<Pool> Pools)
{
    // Newton's method on an exponential, from above: it gains at least 1 in each step until it is close, and then doubles its digits.
    private const int MostSteps = 100;

    /// <param name="index">Gini's, or entropy.</param>
    /// <param name="shares">p.</param>
    /// <param name="multipliers">λ.</param>
    /// <param name="penalty">ρ.</param>
    public static Envelope Of(ConcentrationIndex index, double[] shares, double[] multipliers, double penalty) =>
        index == ConcentrationIndex.Gini ? OfGini(shares, multipliers, penalty) : OfEntropy(shares, multipliers, penalty);

    /// <summary>The same with at least this curvature for each part, where the envelope has none: on lone parts, and on levels.</summary>
    public Envelope Damped(double[] least) => new(
        Slopes,
        [.. Roots.Select((root, j) => root > 0 ? root : Math.Sqrt(least[j]))],
        [.. Pools.Select(pool => pool with { Freedom = Math.Max(1 - (Math.Sqrt(pool.Mean(least)) / Roots[pool.Members[0]]), 0) })]);

    /// <summary>Takes from the members of each pool as much of their mean as the curvature does not see.</summary>
    public void SubtractLevels(Span<double> values)
    {
        foreach (Pool pool in Pools)
        {
            double level = pool.Freedom * pool.Mean(values);
            foreach (int j in pool.Members)
            {
                values[j] -= level;
            }
        }
    }

    // The index is Σ wₖ p₍ₖ₎, largest first, so the slopes are the projection of λ + ρp on the hull of the orders of w. That is an
    // isotonic regression, which pools adjacent violators.
    private static Envelope OfGini(double[] shares, double[] multipliers, double penalty)
    {
        int n = shares.Length, count = 0;
        (double[] pushed, double[] roots, double[] sums, int[] ends) = (new double[n], new double[n], new double[n], new int[n + 1]);
        for (int j = 0; j < n; j++)
        {
            pushed[j] = multipliers[j] + (penalty * (shares[j] - (1.0 / n)));
        }

        int[] order = Ranking.WorstFirst(pushed);
        for (int k = 0; k < n; k++)
        {
            (sums[count], ends[++count]) = (pushed[order[k]] - ((n - 1.0 - (2 * k)) / n), k + 1);
            while (count > 1 && sums[count - 1] * (ends[count - 1] - ends[count - 2]) >= sums[count - 2] * (k + 1 - ends[count - 1]))
            {
                sums[count - 2] += sums[count - 1];
                ends[--count] = k + 1;
            }
        }

        List<Pool> pools = [];
        for (int pool = 0; pool < count; pool++)
        {
            (int first, int end) = (ends[pool], ends[pool + 1]);

            // Differences from one member lose no digits to the pool's level.
            (double anchor, double excess) = (pushed[order[first]], 0);
            for (int k = first; k < end; k++)
            {
                excess += pushed[order[k]] -= anchor;
            }

            for (int k = first; k < end; k++)
            {
                pushed[order[k]] += ((double)(n - first - end) / n) - (excess / (end - first));
                roots[order[k]] = end - first > 1 ? Math.Sqrt(penalty) : 0;
            }

            if (end - first > 1)
            {
                pools.Add(new(order[first..end]));
            }
        }

        return new(pushed, roots, pools);
    }

    // The slope s = 1 + ln z solves s + ρ exp(s − 1) = λ + ρp, unless the price of a negative share is less steep.
    private static Envelope OfEntropy(double[] shares, double[] multipliers, double penalty)
    {
        const double Steepest = -ShareConcentration.NegativeSharePrice;
        (double[] slopes, double[] roots) = (new double[shares.Length], new double[shares.Length]);
        for (int j = 0; j < shares.Length; j++)
        {
            double pushed = multipliers[j] + (penalty * shares[j]);
            double slope = pushed <= Steepest ? Steepest : Math.Min(pushed, 1 + Math.Log((pushed - Steepest) / penalty)), held = 0;
            for (int step = 0; step < MostSteps && slope > Steepest; step++)
            {
                held = penalty * Math.Exp(slope - 1);
                double next = slope - ((slope + held - pushed) / (1 + held));
                if (!(next < slope))
                {
                    break;
                }

                slope = next;
            }

            (slopes[j], roots[j]) = (Math.Max(slope, Steepest), slope > Steepest ? Math.Sqrt(penalty / (1 + held)) : 0);
        }

        return new(slopes, roots, []);
    }
}

/// <summary>Parts that an <see cref="Envelope"/> holds to a common level.</summary>
/// <param name="Members">The parts.</param>
/// <param name="Freedom">1 if the level is free, and 0 if it is held as firmly as the members are to it.</param>
internal sealed record Pool(int[] Members, double Freedom = 1)
{
    public double Mean(ReadOnlySpan<double> values)
    {
        double sum = 0;
        foreach (int j in Members)
        {
            sum += values[j];
        }

        return sum / Members.Length;
    }
}
