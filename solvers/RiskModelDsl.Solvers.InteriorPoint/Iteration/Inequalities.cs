using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>
/// Every finite bound on a node, as side · (level − bound) = s ≥ 0 with a price z. With the miss r = side · (level − bound) − s,
/// Newton's equations are ds = side · dlevel + r + (give/z) dz and z ds + s dz = ωμ − sz. The give is 0 unless the bound moves with z.
/// </summary>
internal sealed class Inequalities : IComplementary
{
    private readonly StandardForm form;
    private readonly int[] nodes;
    private readonly double[] sides, bounds, weights, misses, gives, compliances, aims, slacks, prices, slackSteps, priceSteps;
    private readonly double[] stiffness, pushes, levelSteps;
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
        (stiffness, pushes, levelSteps) = (new double[form.Nodes], new double[form.Nodes], new double[form.Nodes]);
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

    private int Count => nodes.Length;

    /// <summary>Centres every pair at μ. A row's slack is at least its margin.</summary>
    public void Start(ReadOnlySpan<double> levels, ReadOnlySpan<double> margins, double mu)
    {
        for (int k = 0; k < firstMoving; k++)
        {
            slacks[k] = Math.Max(sides[k] * (levels[nodes[k]] - bounds[k]), k < firstOnRow ? double.Epsilon : margins[nodes[k]]);
            prices[k] = weights[k] * mu / slacks[k];
        }

        for (int k = firstMoving; k < Count; k++)
        {
            prices[k] = moving.Weight(k - firstMoving);
            slacks[k] = mu / prices[k];
        }
    }

    /// <summary>The price of a node that has one bound.</summary>
    public double PriceOn(int node) => prices[PairOf(node)];

    /// <summary>Gives a node that has one bound this slack, and centres its pair at μ.</summary>
    public void Center(int node, double slack, double mu)
    {
        int k = PairOf(node);
        (slacks[k], prices[k]) = (slack, mu / slack);
    }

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
    public void MarkBinding(Span<Side> binding)
    {
        binding.Clear();
        for (int k = 0; k < firstMoving; k++)
        {
            if (slackSteps[k] * prices[k] < priceSteps[k] * slacks[k] && (binding[nodes[k]] == Side.None || slacks[k] < slacks[k - 1]))
            {
                binding[nodes[k]] = sides[k] > 0 ? Side.Lower : Side.Upper;
            }
        }
    }

    public double Gap(StepLengths lengths) =>
        Vectors.Dot(slacks, prices) + (lengths == default ? 0 : (lengths.Primal * Vectors.Dot(slackSteps, prices))
            + (lengths.Dual * Vectors.Dot(slacks, priceSteps)) + (lengths.Primal * lengths.Dual * Vectors.Dot(slackSteps, priceSteps)));

    public void AddForces(Span<double> gradient)
    {
        for (int k = 0; k < Count; k++)
        {
            if (nodes[k] < gradient.Length)
            {
                gradient[nodes[k]] -= sides[k] * prices[k];
            }
        }
    }

    public void Linearize()
    {
        Array.Clear(stiffness);
        for (int k = 0; k < Count; k++)
        {
            compliances[k] = 1 / (slacks[k] + gives[k]);
            stiffness[nodes[k]] += prices[k] * compliances[k];
        }

        double[] diagonal = form.Matrix.Diagonal;
        Vectors.AddScaled(diagonal.AsSpan(0, form.Variables), 1, stiffness.AsSpan(0, form.Variables));
        for (int node = form.Variables; node < form.Nodes; node++)
        {
            diagonal[node] = form.IsFixed(node) ? 0 : -1 / Math.Max(stiffness[node], 1 / KktMatrix.Rigid);
        }
    }

    // A node's force changes by stiffness · dlevel − push. For a row that change is dy, so dlevel − dy/stiffness = push/stiffness.
    public void AddRightSide(double mu, double correction, Span<double> rightSide)
    {
        Array.Clear(pushes);
        for (int k = 0; k < Count; k++)
        {
            aims[k] = (weights[k] * mu) - (slacks[k] * prices[k]) - (correction * slackSteps[k] * priceSteps[k]);
            pushes[nodes[k]] += sides[k] * (aims[k] - (prices[k] * misses[k])) * compliances[k];
        }

        Vectors.AddScaled(rightSide[..form.Variables], 1, pushes.AsSpan(0, form.Variables));
        for (int node = form.Variables; node < form.Nodes; node++)
        {
            rightSide[node] -= pushes[node] * form.Matrix.Diagonal[node];
        }
    }

    public StepLengths Recover(ReadOnlySpan<double> step)
    {
        step[..form.Variables].CopyTo(levelSteps);
        for (int node = form.Variables; node < form.Nodes; node++)
        {
            levelSteps[node] = -(step[node] + pushes[node]) * form.Matrix.Diagonal[node];
        }

        (double slackFall, double priceFall) = (0, 0);
        for (int k = 0; k < Count; k++)
        {
            double opening = (sides[k] * levelSteps[nodes[k]]) + misses[k];
            priceSteps[k] = (aims[k] - (prices[k] * opening)) * compliances[k];
            slackSteps[k] = k < firstMoving ? opening : (aims[k] - (slacks[k] * priceSteps[k])) / prices[k];
            slackFall = -slackSteps[k] > slackFall * slacks[k] ? -slackSteps[k] / slacks[k] : slackFall;
            priceFall = -priceSteps[k] > priceFall * prices[k] ? -priceSteps[k] / prices[k] : priceFall;
        }

        return new StepLengths(1 / slackFall, 1 / priceFall);
    }

    public void Move(StepLengths lengths)
    {
        Vectors.AddScaled(slacks, lengths.Primal, slackSteps);
        Vectors.AddScaled(prices, lengths.Dual, priceSteps);
    }

    private int PairOf(int node) => nodes.AsSpan(0, firstMoving).BinarySearch(node);

    private double[] Each() => new double[Count];
}
