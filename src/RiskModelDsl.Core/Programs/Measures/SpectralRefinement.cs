using RiskModelDsl.Numerics;

namespace RiskModelDsl.Programs.Measures;

/// <summary>
/// Ever better <see cref="SpectralModel"/>s. The first is a few whole CVaRs. Each later one has more knots, and windows about the last
/// answer that reach as far as the losses are likely to move. If they moved further, the windows widen. A model that equals the measure
/// at its own optimum has found the measure's.
/// </summary>
internal sealed class SpectralRefinement(SpectralLoss measure, Round last)
{
    private const int FirstKnots = 3;
    private const int MostWholeKnots = 15;
    private const int Growth = 4;
    private const int MostModels = 40;

    // The cap on a model's rows, which keeps memory linear in T.
    private const int MostRowsPerScenario = 24;
    private const int SpareRows = 4000;

    // A window reaches this many standard deviations of the expected move.
    private const double Margin = 3;

    // The share by which the same probabilities, summed in another order, may differ.
    private const double Rounding = 1e-14;

    private readonly SpectralKnots knots = new(measure.Distortion);
    private readonly int count = last.Count;
    private int[] order = Vectors.Range(last.Count);
    private double[] sorted = new double[last.Count];
    private double reach = double.PositiveInfinity;
    private int rows;

    public IEnumerable<SpectralModel> Models()
    {
        TryAddBlindly(FirstKnots);
        SpectralModel model = Build();
        yield return model;
        for (int round = 1; round < MostModels; round++)
        {
            if (last.IsInfeasible || (last.Losses is not { } losses ? !TryRecover() : !TryImprove(model, losses)))
            {
                yield break;
            }

            yield return model = Build();
        }
    }

    // A model may have no minimum where the measure has one.
    private bool TryRecover() => double.IsFinite(reach) ? TryWiden() : TryAddBlindly(MostWholeKnots - knots.Count);

    // With no answer to go by, the losses are taken to be evenly spaced.
    private bool TryAddBlindly(int most) => knots.TryAdd(Ranking.Levels(order, measure.Probabilities), Vectors.Filled(count, 1), most);

    private bool TryImprove(SpectralModel model, double[] losses)
    {
        double[] exact = measure.Worst(losses), coarse = new SpectralLoss(measure.Probabilities, knots.Chord).Worst(losses);
        double ofChords = Vectors.Dot(exact, losses) - Vectors.Dot(coarse, losses);
        double ofWindows = Vectors.Dot(coarse, losses) - Vectors.Dot(model.Worst(losses), losses);
        if (ofChords + ofWindows <= last.NegligibleShare * Vectors.DotOfMagnitudes(exact, losses))
        {
            return false;
        }

        if (ofWindows > ofChords && TryWiden())
        {
            return true;
        }

        order = Ranking.WorstFirst(losses);
        sorted = Array.ConvertAll(order, t => losses[t]);
        double mean = Vectors.Sum(losses) / count;
        double deviation = Math.Sqrt(losses.Sum(loss => (loss - mean) * (loss - mean)) / count);

        // The chords' error in the duals acts as noise on the gradient, and each weight that is free takes its share of it.
        double[] noise = [.. exact], signal = [.. exact];
        Vectors.AddScaled(noise, -1, coarse);
        Vectors.AddScaled(signal, -Vectors.Sum(exact), measure.Probabilities);
        double move = deviation * Math.Sqrt(Vectors.Dot(noise, noise) / Vectors.Dot(signal, signal) * last.Held / count);
        reach = Math.Max(Math.Max(Margin * move, deviation / count), double.IsFinite(reach) ? reach / (2 * Growth) : 0);

        // Losses that tie now may part, so no gap counts as 0.
        double[] gaps = [0, .. Enumerable.Range(1, count - 1).Select(k => sorted[k - 1] - sorted[k] + (deviation / count))];
        return knots.TryAdd(Ranking.Levels(order, measure.Probabilities), gaps, (Growth - 1) * (knots.Count + 1)) || ofWindows > 0;
    }

    private bool TryWiden()
    {
        for (int before = rows; reach > 0 && reach <= sorted[0] - sorted[^1];)
        {
            reach *= 3;
            if (RowsOf(Windows()) > before)
            {
                return true;
            }
        }

        return false;
    }

    private SpectralModel Build()
    {
        SpectralWindow[] windows = Windows();
        rows = RowsOf(windows);
        return new SpectralModel(measure, order, knots.LastSlope, windows);
    }

    private static int RowsOf(SpectralWindow[] windows) =>
        (int)Math.Min(windows.Sum(window => (long)window.End - window.First), int.MaxValue);

    private SpectralWindow[] Windows()
    {
        double[] levels = Ranking.Levels(order, measure.Probabilities);
        (double Level, double Weight)[] kinks = [.. knots.Kinks];
        for (int ranks = count; ; ranks = 3 * ranks / 4)
        {
            SpectralWindow[] windows = Array.ConvertAll(kinks, kink => Window(levels, kink.Level, kink.Weight, ranks));
            if (RowsOf(windows) <= (MostRowsPerScenario * (long)count) + SpareRows || ranks <= 1)
            {
                return windows;
            }
        }
    }

    // A scenario competes if a move within reach could take it across the edge of the tail.
    private SpectralWindow Window(double[] levels, double level, double weight, int mostRanks)
    {
        int found = Array.BinarySearch(levels, level * (1 + Rounding));
        int inside = Math.Min(found >= 0 ? found : ~found - 1, count - 1);
        bool isSplit = level > levels[inside] * (1 + Rounding);
        (int first, int end) = (inside, isSplit ? inside + 1 : inside);
        (double leastInside, double mostOutside) = (sorted[Math.Max(end - 1, 0)], sorted[inside]);
        while (first > Math.Max(inside - mostRanks, 0) && sorted[first - 1] - mostOutside < reach)
        {
            first--;
        }

        while (end < Math.Min(inside + mostRanks, count) && leastInside - sorted[end] < reach)
        {
            end++;
        }

        return new SpectralWindow(level, weight, first, end);
    }
}
