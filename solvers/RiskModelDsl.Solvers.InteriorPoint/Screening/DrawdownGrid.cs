using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;
using RiskModelDsl.Programs.Measures;

namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>
/// The dates at which a CDaR looks at the portfolio's value; the returns between them are summed. A first solve on an even grid, each of
/// whose dates stands for a stretch, shows where the deep drawdowns lie. Later solves have those dates and the peaks before them.
/// </summary>
internal sealed class DrawdownGrid : ScenarioSubset
{
    private const int EvenDates = 250;

    // The two values sum the same returns in another order.
    private const double RoundOff = 1e-12;

    private readonly bool[] isKept;
    private readonly int stride;
    private bool isSketch = true;
    private ScenarioFunction? narrow;

    public DrawdownGrid(Term term)
        : base(term)
    {
        stride = Whole.DualLength / EvenDates;
        isKept = [.. Enumerable.Range(0, Whole.DualLength).Select(t => (t + 1) % stride == 0)];
    }

    public static bool Pays(ScenarioFunction whole) => whole.DualLength >= Math.Max(4 * EvenDates, 8 * TailOf(whole));

    public override bool HoldsTail(ReadOnlySpan<double> x) =>
        !isSketch && Whole.Value(WeightsIn(x)) <= (1 + RoundOff) * narrow!.Value(WeightsIn(x));

    public override bool TryGrow(ReadOnlySpan<double> x)
    {
        double[] losses = Whole.Losses(WeightsIn(x)), drawdowns = OfDrawdowns.Drawdowns(losses);
        double[] sorted = [.. drawdowns.OrderDescending()];
        double deep = sorted[2 * Tail], nearPeak = sorted[Tail] - deep;
        double fallAhead = 0;
        for (int t = losses.Length - 1; t >= 0; t--)
        {
            isKept[t] |= drawdowns[t] > deep || (drawdowns[t] <= nearPeak && fallAhead > deep);
            fallAhead = Math.Max(fallAhead + losses[t], 0);
        }

        isSketch = false;
        return isKept.AsSpan().Count(true) > Tail;
    }

    protected override ScenarioFunction Narrow()
    {
        var sums = new Matrix(isKept.AsSpan().Count(true), Term.Dimension);
        for (int t = 0, row = 0; row < sums.Rows; row += isKept[t++] ? 1 : 0)
        {
            Vectors.AddScaled(sums.Row(row), 1, Whole.Scenario(t));
        }

        var tail = new TailLoss(isSketch ? Math.Min(stride * Whole.Weight, 1) : Whole.Weight);
        return narrow = new ScenarioFunction(sums, new OfDrawdowns(tail));
    }

    protected override double[] Widen(double[] dual)
    {
        double[] wide = new double[isKept.Length];
        for (int t = 0, row = 0; row < dual.Length; row += isKept[t++] ? 1 : 0)
        {
            wide[t] = dual[row];
        }

        return wide;
    }
}
