using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.Constrained;

/// <summary>
/// The proximal terms ½δ‖x − x̄‖² − ½ε‖y − ȳ‖². They make every Newton system solvable, whatever is singular or dependent,
/// and they vanish as the centre follows the iterates. At level 1 they are as stiff as the problem itself.
/// </summary>
internal sealed class Regularization(Polytope polytope, QuadraticModel model)
{
    private const double SoftnessShare = 1e-3;

    // Each of the model's curvature and the implied one keeps this share of the other, since either may be 0.
    private const double LeastShare = 1e-4;

    private readonly double[] center = new double[polytope.Length];
    private readonly double[] multiplierCenter = new double[polytope.Rows.Length];

    /// <summary>δ for each variable and slack.</summary>
    public double[] Weights { get; } = new double[polytope.Length];

    /// <summary>ε for each row.</summary>
    public double[] Softness { get; } = new double[polytope.Rows.Length];

    /// <summary>
    /// How many times the curvature that the slopes imply exceeds the model's own, up to 10⁴: the nearness to a linear program.
    /// </summary>
    public double Flatness { get; private set; }

    public void CenterOn(Iterate iterate)
    {
        iterate.X.CopyTo(center, 0);
        iterate.Y.CopyTo(multiplierCenter, 0);
    }

    /// <summary>y − ȳ, until the next call.</summary>
    public Span<double> MultiplierDrift(Iterate iterate)
    {
        Span<double> drift = Scratch<Regularization>.Take(multiplierCenter.Length);
        Vectors.Combine(iterate.Y, -1, multiplierCenter, drift);
        return drift;
    }

    public void SetLevel(double level, Residuals sizes)
    {
        // A linear objective has no curvature of its own, but a slope and a typical weight give one.
        int n = polytope.VariableCount;
        (double mean, double implied) = (Vectors.Sum(model.Curvatures) / n, sizes.Slope * n / sizes.Size);
        Flatness = implied / (mean + (LeastShare * implied));
        Weights.AsSpan().Fill(level * (implied + (LeastShare * mean)));
        Vectors.AddScaled(Weights, level, model.Curvatures);
        if (polytope.Ties is { } ties)
        {
            Weights[ties.Scale] = level * (mean + implied) / n;
        }

        for (int r = 0; r < Softness.Length; r++)
        {
            double stiffness = (mean + implied) / polytope.SquaredNorms[r];
            (Weights[n + r], Softness[r]) = (level * stiffness, SoftnessShare * level / stiffness);
        }
    }

    /// <summary>Turns the residuals of the model into those of the proximal problem.</summary>
    public void AddTo(Iterate iterate, Span<double> imbalance, Span<double> rowResiduals)
    {
        Passes.AddWeightedMove(imbalance, 1, Weights, center, iterate.X);
        Passes.AddWeightedMove(rowResiduals, -1, Softness, multiplierCenter, iterate.Y);
    }
}
