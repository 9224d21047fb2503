using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>
/// Every finite bound on a node, as side · (level − bound) = s ≥ 0 with a price z. With the miss r = side · (level − bound) − s,
/// Newton's equations are ds = side · dlevel + r + (give/z) dz and z ds + s dz = ωμ − sz. The give is 0 unless the bound moves with z.
/// </summary>
internal sealed partial class Inequalities : IComplementary
{
    private readonly StandardForm form;
    private readonly int[] nodes;
    private readonly double[] sides, bounds, weights, misses, gives, compliances, aims, slacks, prices, slackSteps, priceSteps;
    private readonly double[] work, pushes, levelSteps;
    private readonly MovingBounds moving;
    private readonly int firstOnRow, firstMoving;
    private readonly int[] onCurvedRows;

    public Inequalities(StandardForm form)
    {
        this.form = form;
        moving = new MovingBounds(form);
        List<int> found = new(2 * form.Nodes);
        for (int node = 0; node < form.Nodes; node++)
        {
            if (!form.IsFixed(node) && double.IsFinite(form.Lower[node]))
            {
                found.Add(node);
            }

            if (!form.IsFixed(node) && double.IsFinite(form.Upper[node]))
            {
                found.Add(~node);
            }

            firstOnRow = node < form.Variables ? found.Count : firstOnRow;
        }

        firstMoving = found.Count;
        found.AddRange(moving.Variables);
        nodes = [.. found.ConvertAll(key => key < 0 ? ~key : key)];
        sides = [.. found.ConvertAll(key => key < 0 ? -1.0 : 1)];
        bounds = [.. found.ConvertAll(key => key < 0 ? form.Upper[~key] : form.Lower[key])];
        (weights, misses, gives, compliances, aims) = (Vectors.Filled(Count, 1), Each(), Each(), Each(), Each());
        (slacks, prices, slackSteps, priceSteps) = (Each(), Each(), Each(), Each());
        (work, pushes, levelSteps) = (Each(), new double[form.Nodes], new double[form.Nodes]);
        onCurvedRows = [.. form.CurvedRows.Select(PairOf).Where(k => k >= 0)];
        int elementwise = form.CurvedRows.Count(form.IsElementwise);
        foreach (int k in onCurvedRows)
        {
            weights[k] = form.IsElementwise(nodes[k]) ? Math.Max(1, CurvedWeight / elementwise) : CurvedWeight;
        }

        Degree = Vectors.Sum(weights);
    }

    public double Degree { get; }

    /// <summary>
    /// The ω of a curved boundary. Were it 1 among thousands of bounds, the path would hug that boundary and crawl along it.
    /// The rows of single elements share one such weight.
    /// </summary>
    public double CurvedWeight => Math.Max(1, Count * 0.3);

    public bool HasMovingBounds => firstMoving < Count;

    public int Count => nodes.Length;

    /// <summary>Writes the multipliers of the inequality rows, which are their prices.</summary>
    public void WriteMultipliers(Span<double> point)
    {
        for (int k = firstOnRow; k < firstMoving; k++)
        {
            point[nodes[k]] = (k > firstOnRow && nodes[k - 1] == nodes[k] ? point[nodes[k]] : 0) - (sides[k] * prices[k]);
        }
    }

    /// <summary>Updates the misses, and returns their size in the variables' units.</summary>
    public double Measure(ReadOnlySpan<double> levels)
    {
        moving.Locate(
            levels, slacks.AsSpan(firstMoving), prices.AsSpan(firstMoving), bounds.AsSpan(firstMoving), gives.AsSpan(firstMoving));
        for (int k = firstOnRow; k < Count; k++)
        {
            misses[k] = (sides[k] * (levels[nodes[k]] - bounds[k])) - slacks[k];
        }

        foreach (int k in onCurvedRows)
        {
            misses[k] = misses[k] > -0.5 * slacks[k] ? 0 : misses[k];
        }

        return Vectors.MaxMagnitude(misses.AsSpan(firstOnRow..firstMoving)) + Vectors.SumOfMagnitudes(misses.AsSpan(firstMoving));
    }

    /// <summary>Lets the slack of each curved row absorb the miss that <see cref="Measure"/> forgave.</summary>
    public void ResetSlacks(ReadOnlySpan<double> levels)
    {
        foreach (int k in onCurvedRows)
        {
            slacks[k] = misses[k] == 0 ? bounds[k] - levels[nodes[k]] : slacks[k];
        }
    }

    /// <summary>The moving bounds' share of the objective's size.</summary>
    public double BarrierSize(ReadOnlySpan<double> levels)
    {
        double size = 0;
        for (int k = firstMoving; k < Count; k++)
        {
            size += prices[k] * levels[nodes[k]];
        }

        return size;
    }

    /// <summary>
    /// After a predictor: a bound binds if its slack falls faster than its price (Tapia's indicator, which has no units).
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public void MarkBinding(Span<Side> binding)
    {
        binding.Clear();
        (int[] at, double[] s, double[] z, double[] ds, double[] dz) = (nodes, slacks, prices, slackSteps, priceSteps);
        for (int k = 0; k < firstMoving; k++)
        {
            if (ds[k] * z[k] < dz[k] * s[k] && (binding[at[k]] == Side.None || s[k] < s[k - 1]))
            {
                binding[at[k]] = sides[k] > 0 ? Side.Lower : Side.Upper;
            }
        }
    }

    public double Gap(StepLengths lengths) =>
        Vectors.Dot(slacks, prices) + (lengths == default ? 0 : (lengths.Primal * Vectors.Dot(slackSteps, prices))
            + (lengths.Dual * Vectors.Dot(slacks, priceSteps)) + (lengths.Primal * lengths.Dual * Vectors.Dot(slackSteps, priceSteps)));

    public void AddForces(Span<double> gradient)
    {
        Vectors.Multiply(sides, prices, work);
        TensorPrimitives.Negate<double>(work, work);
        Scatter(..firstOnRow, gradient);
        Scatter(firstMoving.., gradient);
    }

    public void Linearize()
    {
        Vectors.Combine(slacks, 1, gives, compliances);
        Vectors.Invert(compliances, compliances);
        Vectors.Multiply(prices, compliances, work);
        (double[] diagonal, int variables) = (form.Matrix.Diagonal, form.Variables);
        Span<double> rows = diagonal.AsSpan(variables..form.Nodes);
        rows.Clear();
        Scatter(.., diagonal);
        Vectors.AtLeast(rows, 1 / KktMatrix.Rigid, rows);
        TensorPrimitives.Divide(-1, rows, rows);
        foreach (int node in form.FixedRows)
        {
            diagonal[node] = 0;
        }
    }

    public void Aim(double mu, double correction)
    {
        Vectors.Multiply(slacks, prices, work);
        Vectors.Scale(weights, mu, aims);
        Vectors.AddScaled(aims, -1, work);
        if (correction != 0)
        {
            Vectors.Multiply(slackSteps, priceSteps, work);
            Vectors.AddScaled(aims, -correction, work);
        }
    }

    /// <summary>Writes what would bring each product, after a step of these lengths, back to within a factor of its target.</summary>
    [MethodImpl(Simd.Hot)]
    public void WriteOutliers(StepLengths lengths, double mu, double factor, Span<double> changes)
    {
        for (int k = 0; k < firstMoving; k++)
        {
            double product = (slacks[k] + (lengths.Primal * slackSteps[k])) * (prices[k] + (lengths.Dual * priceSteps[k]));
            (double low, double high) = (weights[k] * mu / factor, weights[k] * mu * factor);
            changes[k] = product < low ? low - product : product > high ? double.MaxNative(high - product, -high) : 0;
        }
    }

    public void ShiftAims(double factor, ReadOnlySpan<double> changes) => Vectors.AddScaled(aims, factor, changes);

    // A node's force changes by stiffness · dlevel − push. For a row that change is dy, so dlevel − dy/stiffness = push/stiffness.
    public void AddRightSide(Span<double> rightSide)
    {
        // Only a bound on a row, or one that moves, can be missed.
        aims.CopyTo(work, 0);
        for (int k = firstOnRow; k < Count; k++)
        {
            work[k] -= prices[k] * misses[k];
        }

        Vectors.Multiply(work, sides, work);
        Vectors.Multiply(work, compliances, work);
        Span<double> rowPushes = pushes.AsSpan(form.Variables), rowSteps = levelSteps.AsSpan(form.Variables);
        rowPushes.Clear();
        Scatter(..firstOnRow, rightSide);
        Scatter(firstOnRow..firstMoving, pushes);
        Scatter(firstMoving.., rightSide);
        Vectors.Multiply(rowPushes, form.Matrix.Diagonal.AsSpan(form.Variables..form.Nodes), rowSteps);
        Vectors.AddScaled(rightSide[form.Variables..], -1, rowSteps);
    }

    public StepLengths Recover(ReadOnlySpan<double> step)
    {
        Span<double> rowSteps = levelSteps.AsSpan(form.Variables);
        Vectors.Combine(step[form.Variables..form.Nodes], 1, pushes.AsSpan(form.Variables), rowSteps);
        Vectors.Multiply(rowSteps, form.Matrix.Diagonal.AsSpan(form.Variables..form.Nodes), rowSteps);
        Vectors.Scale(rowSteps, -1);
        Gather(..firstOnRow, step);
        Gather(firstOnRow..firstMoving, levelSteps);
        Gather(firstMoving.., step);
        Vectors.Multiply(sides, work, slackSteps);
        Vectors.AddScaled(slackSteps.AsSpan(firstOnRow), 1, misses.AsSpan(firstOnRow));
        Vectors.Multiply(prices, slackSteps, work);
        Vectors.Combine(aims, -1, work, work);
        Vectors.Multiply(work, compliances, priceSteps);
        for (int k = firstMoving; k < Count; k++)
        {
            slackSteps[k] = (aims[k] - (slacks[k] * priceSteps[k])) / prices[k];
        }

        return new StepLengths(Room(slacks, slackSteps), Room(prices, priceSteps));
    }

    public void Move(StepLengths lengths)
    {
        Vectors.AddScaled(slacks, lengths.Primal, slackSteps);
        Vectors.AddScaled(prices, lengths.Dual, priceSteps);
    }

    private static double Room(double[] values, double[] steps) => 1 / double.MaxNumber(Vectors.MaxQuotient(-1, steps, values), 0);

    /// <summary>Adds the work of some pairs to their nodes.</summary>
    private void Scatter(Range pairs, Span<double> target)
    {
        ReadOnlySpan<int> at = nodes.AsSpan(pairs);
        ReadOnlySpan<double> values = work.AsSpan(pairs);
        for (int k = 0; k < at.Length; k++)
        {
            target[at[k]] += values[k];
        }
    }

    private void Gather(Range pairs, ReadOnlySpan<double> source)
    {
        ReadOnlySpan<int> at = nodes.AsSpan(pairs);
        Span<double> values = work.AsSpan(pairs);
        for (int k = 0; k < at.Length; k++)
        {
            values[k] = source[at[k]];
        }
    }

    private int PairOf(int node) => nodes.AsSpan(0, firstMoving).BinarySearch(node);

    private double[] Each() => new double[Count];
}
