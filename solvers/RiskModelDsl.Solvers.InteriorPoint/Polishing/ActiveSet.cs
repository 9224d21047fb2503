namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>The bounds that the polish treats as equalities, and the rules by which it changes its mind.</summary>
internal sealed class ActiveSet(StandardForm form, Iterate iterate)
{
    private readonly double[] point = iterate.Point;
    private readonly double[] interior = new double[form.Variables];

    public Side[] Sides { get; } = new Side[form.Nodes];

    /// <summary>The number of changes so far.</summary>
    public int Changes { get; private set; }

    public double BoundOf(int node) => Sides[node] == Side.Upper ? form.Upper[node] : form.Lower[node];

    /// <summary>Puts the variables that are guessed to bind on their bounds, and takes the price off the rows that are not.</summary>
    public void Adopt(ReadOnlySpan<Side> guess)
    {
        point.AsSpan(0, form.Variables).CopyTo(interior);
        for (int node = 0; node < form.Nodes; node++)
        {
            bool isWall = node < form.Variables && guess[node] == Side.Lower && form.Steepness[node] >= 1;
            Sides[node] = form.IsFixed(node) ? Side.Lower : isWall ? Side.None : guess[node];
            if (node < form.Variables == (Sides[node] != Side.None))
            {
                point[node] = node < form.Variables ? BoundOf(node) : 0;
            }
        }
    }

    /// <summary>Frees the variables that their gradient pulls inward, and holds the rows that are broken.</summary>
    public void Correct(double slopeNoise, double levelNoise)
    {
        for (int i = 0; i < form.Variables; i++)
        {
            double inward = Sides[i] == Side.Lower ? -iterate.Gradient[i] : iterate.Gradient[i];
            if (Sides[i] != Side.None && inward > slopeNoise && !form.IsFixed(i))
            {
                point[i] = IsSteep(i) && Sides[i] == Side.Lower ? interior[i] : point[i];
                Set(i, Side.None);
            }
            else if (Sides[i] == Side.None && IsSteep(i) && point[i] <= iterate.Units.Negligible && iterate.Gradient[i] > 0)
            {
                Set(i, Side.Lower);
            }
        }

        for (int node = form.Variables; node < form.Nodes; node++)
        {
            if (Sides[node] == Side.None && ViolatedSide(node, iterate.Levels[node], levelNoise) is not Side.None and var side)
            {
                Set(node, side);
            }
        }
    }

    /// <summary>Takes a step. A variable that crosses a bound stops there, and a row whose price changes sign is let go.</summary>
    public void Move(ReadOnlySpan<double> step)
    {
        for (int i = 0; i < form.Variables; i++)
        {
            if (Sides[i] == Side.None)
            {
                point[i] = IsSteep(i) && step[i] < 0 ? Shrunk(point[i], step[i], form.Steepness[i]) : point[i] + step[i];
                if (ViolatedSide(i, point[i], 0) is not Side.None and var side)
                {
                    Set(i, side);
                    point[i] = BoundOf(i);
                }
            }
        }

        for (int node = form.Variables; node < form.Nodes; node++)
        {
            point[node] += Sides[node] == Side.None ? 0 : step[node];
            if (!form.IsFixed(node) && (Sides[node] == Side.Lower ? point[node] > 0 : point[node] < 0))
            {
                point[node] = 0;
                Set(node, Side.None);
            }
        }
    }

    // Where the slope x^−q takes the value that the linear model gave it. To first order this is x + step, but it never reaches 0.
    private static double Shrunk(double x, double step, double q) =>
        x * Math.Exp(q == 0 ? step / x : -Numerics.Scalars.LogP1(-q * step / x) / q);

    private bool IsSteep(int variable) => !double.IsNaN(form.Steepness[variable]);

    private Side ViolatedSide(int node, double level, double noise) =>
        level < form.Lower[node] - noise ? Side.Lower : level > form.Upper[node] + noise ? Side.Upper : Side.None;

    private void Set(int node, Side side)
    {
        Sides[node] = side;
        Changes++;
    }
}
