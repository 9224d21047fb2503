using System.Runtime.CompilerServices;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.Dual;

/// <summary>
/// The level t of a sum of the k largest that has a price. A variable above t bears all of that price and one below it none. Those at t
/// bear a share, and t is where the shares come to k.
/// </summary>
internal sealed class Threshold(LargestRows rows, Response response) : SharedVariable(rows.Offsets.Length)
{
    private const int MostTrials = 200;
    private const double RoundOff = 1e-15;

    private readonly double[] sharesBelow = new double[rows.Offsets.Length], sharesAbove = new double[rows.Offsets.Length];
    private readonly double[] keys = new double[rows.Offsets.Length];
    private readonly int[] items = new int[rows.Offsets.Length];
    private double stride = 1.0 / rows.Offsets.Length;

    public double Level { get; private set; }

    public double Price { get; set; }

    public double[] Shares { get; } = new double[rows.Offsets.Length];

    /// <summary>The sum of the largest.</summary>
    public double Sum { get; private set; }

    public override void Solve()
    {
        if (Price > 0)
        {
            FindLevel();
            Vectors.AddScaled(response.Forces, Price, Shares);
        }

        response.Solve();
        if (Price == 0)
        {
            Select();
        }

        Tie();
    }

    // Brackets t from where it was, and narrows by false position and bisection in turn. A bound or a kink at t makes the shares leap.
    private void FindLevel()
    {
        (double low, double high, double over, double under) = (double.NegativeInfinity, double.PositiveInfinity, 0, 0);
        (double level, double reach) = (Level, stride);
        for (int trial = 0; trial < MostTrials && low < level && level < high; trial++, reach *= 4)
        {
            double excess = response.Shares(level, rows.Offsets, Price, Shares) - rows.Taken;
            if (!(Math.Abs(excess) > RoundOff * rows.Taken))
            {
                MoveTo(level);
                return;
            }

            (low, over, high, under) = excess > 0 ? (level, excess, high, under) : (low, over, level, excess);
            Shares.CopyTo(excess > 0 ? sharesBelow : sharesAbove, 0);
            double secant = low + ((high - low) * over / (over - under));
            level = double.IsInfinity(high - low) ? level + Math.CopySign(reach, excess)
                : trial % 2 == 0 && low < secant && secant < high ? secant
                : 0.5 * (low + high);
        }

        MoveTo(high);
        Vectors.Combine(sharesBelow, -1, sharesAbove, Shares);
        Vectors.Combine(sharesAbove, under / (under - over), Shares, Shares);
    }

    private void MoveTo(double level) =>
        (stride, Level) = (Math.Max(Math.Abs(level - Level), Math.Max(1e-2 * stride, RoundOff * Math.Abs(level))), level);

    // With no price, t is the k-th largest.
    private void Select()
    {
        int count = (int)Math.Ceiling(rows.Taken);
        Vectors.Combine(rows.Offsets, -1, response.X, keys);
        for (int i = 0; i < items.Length; i++)
        {
            items[i] = i;
        }

        Selection.MoveLeastToFront(keys, items, count);
        Level = -keys[count - 1];
        Array.Clear(Shares);
        for (int k = 0; k < count; k++)
        {
            Shares[items[k]] = Math.Min(rows.Taken - k, 1);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Tie()
    {
        (double[] x, double[] compliances, double[] shares) = (response.X, response.Compliances, Shares);
        (double sum, double stiffness) = (0, 0);
        Array.Clear(Rates);
        for (int i = 0; i < shares.Length; i++)
        {
            if (shares[i] > 0)
            {
                if (shares[i] < 1 && Price > 0)
                {
                    stiffness += 1 / compliances[i];
                    (x[i], compliances[i], Rates[i]) = (compliances[i] > 0 ? Level + rows.Offsets[i] : x[i], 0, 1);
                }

                sum += shares[i] * (x[i] - rows.Offsets[i]);
            }
        }

        (Sum, Compliance) = (sum, stiffness > 0 ? 1 / stiffness : 0);
    }
}
