namespace RiskModelDsl.Programs.Measures;

/// <summary>The levels between which a distortion is replaced by its chords. Knots are only ever added.</summary>
internal sealed class SpectralKnots(Func<double, double> distortion)
{
    // Levels this near, relative to their size, are one: the chord between them would be all rounding.
    private const double SameLevel = 1e-7;

    // A distortion no further than this share of its size above its chord is straight there, but for rounding.
    private const double Straight = 1e-14;

    private readonly List<double> knots = [0, 1];

    /// <summary>The number of knots between 0 and 1.</summary>
    public int Count => knots.Count - 2;

    public double LastSlope => Slope(knots.Count - 2);

    /// <summary>Each knot between 0 and 1, and the fall of the slope there.</summary>
    public IEnumerable<(double Level, double Weight)> Kinks =>
        Enumerable.Range(1, Count).Select(j => (knots[j], Math.Max(Slope(j - 1) - Slope(j), 0)));

    /// <summary>The chords' value at a level.</summary>
    public double Chord(double level)
    {
        int found = knots.BinarySearch(level);
        int j = Math.Clamp(found >= 0 ? found : ~found - 1, 0, knots.Count - 2);
        return distortion(knots[j]) + (Slope(j) * (level - knots[j]));
    }

    /// <summary>Splits the chords that lose the most, each where it is furthest below. False if none loses anything.</summary>
    /// <param name="levels">The probability of the k worst scenarios, for each k.</param>
    /// <param name="gaps">By how much the k-th worst loss exceeds the next, which is what the distortion at its level multiplies.</param>
    /// <param name="most">The most knots to add.</param>
    public bool TryAdd(double[] levels, double[] gaps, int most)
    {
        double[] heights = Array.ConvertAll(levels, level => distortion(level));
        double noise = Straight * Numerics.Vectors.MaxMagnitude(heights);
        var chords = new PriorityQueue<(double From, double Split, double To), double>();
        void Offer(double from, double to)
        {
            (double start, double loss, double furthest, double split) = (distortion(from), 0, noise, double.NaN);
            double slope = (distortion(to) - start) / (to - from);
            int found = Array.BinarySearch(levels, from);
            for (int k = found >= 0 ? found : ~found; levels[k] < to * (1 - SameLevel); k++)
            {
                double height = levels[k] > from * (1 + SameLevel) ? heights[k] - start - (slope * (levels[k] - from)) : 0;
                loss += height * gaps[k];
                (furthest, split) = height > furthest ? (height, levels[k]) : (furthest, split);
            }

            if (!double.IsNaN(split))
            {
                chords.Enqueue((from, split, to), -loss);
            }
        }

        int before = knots.Count;
        for (int j = 0; j + 1 < before; j++)
        {
            Offer(knots[j], knots[j + 1]);
        }

        while (knots.Count - before < most && chords.TryDequeue(out (double From, double Split, double To) chord, out _))
        {
            knots.Add(chord.Split);
            Offer(chord.From, chord.Split);
            Offer(chord.Split, chord.To);
        }

        knots.Sort();
        return knots.Count > before;
    }

    private double Slope(int j) => (distortion(knots[j + 1]) - distortion(knots[j])) / (knots[j + 1] - knots[j]);
}
