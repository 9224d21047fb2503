using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.Dual;

/// <summary>
/// The least of the Lagrangian plus ½ρ‖x − anchor‖², at prices y on the rows. Each ‖Ux − c‖² is replaced by its tangent at a guess v of
/// the exposures, which is lower by ‖Ux − v‖². With λ the priced weight of a block's terms, the function is concave in y and λv.
/// </summary>
internal sealed class DualFunction
{
    private readonly SeparableProgram program;
    private readonly Response response;
    private readonly double[] work;
    private readonly double[][] pulls;

    public DualFunction(SeparableProgram program, double[] anchor)
    {
        (this.program, Anchor, response, work) = (program, anchor, new Response(program), new double[program.Length]);
        Shared = program.Ties is { } ties ? new ConeScale(program, ties, response)
            : program.Largest is { } largest ? new Threshold(largest, response)
            : null;
        (Prices, Levels) = (new double[program.Sums.Count], new double[program.Sums.Count]);
        Prices[^1] = 1;
        double[][] ByFactor() => [.. program.Blocks.Select(block => new double[block.Rows])];
        (Guesses, Errors, pulls, BlockWeights) = (ByFactor(), ByFactor(), ByFactor(), new double[program.Blocks.Count]);
        for (int b = 0; b < Guesses.Length; b++)
        {
            Kernels.Multiply(program.Blocks[b], anchor, Guesses[b]);
        }
    }

    /// <summary>y, then 1 for the objective.</summary>
    public double[] Prices { get; }

    /// <summary>v, by block.</summary>
    public double[][] Guesses { get; }

    /// <summary>ρ.</summary>
    public double Proximity { get; set; }

    public double[] Anchor { get; }

    public double[] X => response.X;

    public double[] Compliances => response.Compliances;

    public double[] Curvatures => response.Curvatures;

    public double[] Reactions => response.Reactions;

    public SharedVariable? Shared { get; }

    /// <summary>Ux − v, by block.</summary>
    public double[][] Errors { get; }

    /// <summary>λ, by block.</summary>
    public double[] BlockWeights { get; }

    /// <summary>The values of the sums at x, with the tangents.</summary>
    public double[] Levels { get; }

    public double Value { get; private set; }

    /// <summary>The size of the numbers that cancel in the value.</summary>
    public double Magnitude { get; private set; }

    /// <summary>How far a row lies beyond the bound that its price pays for: the function's slope in that price.</summary>
    public double Excess(int row) => Levels[row] - program.Sums[row].BoundAt(Prices[row], Levels[row]);

    public void Evaluate()
    {
        Load();
        if (Shared is null)
        {
            response.Solve();
        }

        Shared?.Solve();
        Measure((Shared as Threshold)?.Sum ?? 0);
    }

    /// <summary>Gives the free variables the compliances that they have with this much less curvature.</summary>
    public void Soften(double curvature)
    {
        Vectors.Invert(Compliances, work);
        Vectors.Shift(work, -curvature);
        Vectors.Invert(work, Compliances);
        Shared?.Soften(curvature);
    }

    /// <summary>Adds a sum's gradient, without the part of its factors.</summary>
    public void AddGradient(PricedSum sum, Span<double> gradient)
    {
        sum.Linear.AddTo(gradient, 1);
        foreach ((_, Shape shape, double[] costs) in sum.Parts)
        {
            Vectors.Multiply(costs, shape.Slopes, work);
            Vectors.AddScaled(gradient, 1, work);
            gradient[^1] -= Shared is ConeScale && shape.Power == Shape.Kink ? Vectors.Dot(work, shape.Center) / X[^1] : 0;
        }

        if (sum.Largest > 0 && Shared is Threshold threshold)
        {
            Vectors.AddScaled(gradient, sum.Largest, threshold.Shares);
        }
    }

    // Gives each variable its problem.
    private void Load()
    {
        Vectors.Scale(Anchor, -Proximity, response.Forces);
        response.Curvatures.AsSpan().Fill(Proximity);
        program.Shapes.ForEach(shape => Array.Clear(shape.Costs));
        Array.ForEach(pulls, Array.Clear);
        Array.Clear(BlockWeights);
        double largestPrice = 0;
        for (int r = 0; r < Prices.Length; r++)
        {
            if (Prices[r] != 0)
            {
                Load(program.Sums[r], Prices[r]);
                largestPrice += Prices[r] * program.Sums[r].Largest;
            }
        }

        foreach (Shape shape in program.Shapes)
        {
            if (shape.Power == Shape.Square)
            {
                Vectors.AddScaled(response.Curvatures, 2, shape.Costs);
                Vectors.Multiply(shape.Costs, shape.Center, work);
                Vectors.AddScaled(response.Forces, -2, work);
            }
        }

        for (int b = 0; b < pulls.Length; b++)
        {
            Kernels.AddTransposed(program.Blocks[b], pulls[b], response.Forces);
        }

        (Shared as Threshold)?.Price = largestPrice;
    }

    private void Load(PricedSum sum, double price)
    {
        sum.Linear.AddTo(response.Forces, price);
        foreach ((_, Shape shape, double[] costs) in sum.Parts)
        {
            Vectors.AddScaled(shape.Costs, price, costs);
        }

        foreach ((int block, double weight, double[] center) in sum.Risks)
        {
            BlockWeights[block] += price * weight;
            Vectors.AddScaled(pulls[block], 2 * price * weight, Guesses[block]);
            Vectors.AddScaled(pulls[block], -2 * price * weight, center);
        }
    }

    private void Measure(double largest)
    {
        program.Shapes.ForEach(shape => shape.Evaluate(X));
        for (int b = 0; b < Errors.Length; b++)
        {
            Kernels.Multiply(program.Blocks[b], X, Errors[b]);
            if (BlockWeights[b] == 0)
            {
                Errors[b].CopyTo(Guesses[b], 0);
            }

            Vectors.AddScaled(Errors[b], -1, Guesses[b]);
        }

        Vectors.Combine(X, -1, Anchor, work);
        Magnitude = Value = 0.5 * Proximity * Vectors.Dot(work, work);
        for (int r = 0; r < Levels.Length; r++)
        {
            Levels[r] = LevelOf(program.Sums[r], largest);
            Value += r == program.Rows.Count ? Levels[r] : Prices[r] * Excess(r);
            Magnitude += Math.Abs(Prices[r] * Levels[r]);
        }
    }

    private double LevelOf(PricedSum sum, double largest)
    {
        double level = sum.Linear.Dot(X) + (sum.Largest * largest);
        foreach ((_, Shape shape, double[] costs) in sum.Parts)
        {
            level += Vectors.Dot(costs, shape.Values);
        }

        foreach ((int block, double weight, double[] center) in sum.Risks)
        {
            for (int k = 0; k < center.Length; k++)
            {
                double active = Guesses[block][k] - center[k];
                level += weight * active * (active + (2 * Errors[block][k]));
            }
        }

        return level;
    }
}
