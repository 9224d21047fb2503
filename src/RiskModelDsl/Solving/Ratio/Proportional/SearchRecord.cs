namespace RiskModelDsl.Solving;

/// <summary>The trials of a search for the λ of a proportional fit, and whether those that failed leave room for a root.</summary>
internal sealed class SearchRecord
{
    // Beyond this θ one term swamps the other, and a failure is to be expected.
    private const double Near = 4;
    private const double SwampingSlope = 1e6;

    // A sum that misses the budget by more than this is clearly on one side of it.
    private const double ClearExcess = 1e-5;

    // A gain below this share of the miss is the backend's error.
    private const double LeastGain = 1e-6;

    private readonly List<Entry> entries = [];

    /// <summary>A negligible barrier cannot carry the sum across the budget, so if it seems to, the sum is chance there.</summary>
    public bool IsChanceWhereNegligible =>
        entries.Exists(entry => entry is { IsNegligible: true, Excess: > ClearExcess })
        && entries.Exists(entry => entry is { IsNegligible: true, Excess: < -ClearExcess });

    public bool HasFailures => entries.Exists(entry => !entry.IsSolved);

    public void Add(Entry entry) => entries.Add(entry);

    /// <summary>The failure behind which a root may lie; null if the search is as good as complete.</summary>
    /// <param name="skipsNegligible">The search came down to a λ too negligible to be a root, and so is complete on that side.</param>
    public Entry? Obstacle(bool skipsNegligible) => CutShort(1) ?? (skipsNegligible ? null : CutShort(-1));

    /// <summary>Whether the failure lies above every λ that was solved, with the risk all but lost beside the barrier.</summary>
    public bool IsSwamped(Entry failure) =>
        entries.Exists(entry => entry.IsSolved) && !entries.Exists(entry => entry.IsSolved && entry.Theta > failure.Theta)
        && entries.Exists(entry => entry.Slope > SwampingSlope && (entry.IsSolved || entry.Theta >= failure.Theta));

    // A failure between two solved trials hides no more than any other gap between them, so only the ends count.
    private Entry? CutShort(int side)
    {
        Entry[] outward = [.. entries.OrderBy(entry => side * entry.Theta)];
        if (outward.Reverse().TakeWhile(entry => !entry.IsSolved).LastOrDefault() is not { } failure || (side < 0 && failure.IsNegligible))
        {
            return null;
        }

        if (outward.Where(entry => entry.IsSolved).DistinctBy(entry => entry.Theta).ToArray() is not [.., var earlier, var latest])
        {
            return failure;
        }

        // A sum that creeps toward the budget can speed up by orders of magnitude, so any gain counts.
        (double miss, double gain) = (Math.Abs(latest.Excess), Math.Abs(earlier.Excess) - Math.Abs(latest.Excess));
        bool mayClose = gain > LeastGain * miss;
        bool isLeaving = gain < 0 && miss > Math.Log(2);
        return mayClose || (Math.Abs(failure.Theta) <= Near && !isLeaving) ? failure : null;
    }

    /// <summary>θ, about the logarithm of the sum over the budget (NaN if unsolved), and the barrier's largest slope.</summary>
    public sealed record Entry(double Theta, double Excess, double Slope, bool IsNegligible, Attempt Attempt)
    {
        public bool IsSolved => !double.IsNaN(Excess);
    }
}
