using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.Constrained;

/// <summary>
/// One semismooth Newton step. Split the regularised Hessian as D + M with D diagonal. For a point w and multipliers y, let x minimise
///   φ(x) + ½xᵀDx + (g + Mw + Aᵀy)ᵀx   within the bounds.
/// The solution is where Mx = Mw and the rows hold. Newton's step for that solves the model on the face of x. If M ⪰ 0, the minimum
/// less ½wᵀMw is a concave dual function, and a line search on it converges from anywhere. If not, the step is a primal-dual active-set
/// step.
/// </summary>
internal sealed class NewtonStep(
    Polytope polytope, QuadraticModel model, SeparablePart separable, ProximalMap map, Face face, Regularization proximal)
{
    private const int MostTrials = 40;

    // Shares of the dual's first derivative. A full step may pass the maximum a little, and a shorter one by round-off only.
    private const double FullStepOvershoot = 1e-2;
    private const double Overshoot = 1e-6;

    // The search aims at this share of it, so as to land short of the maximum.
    private const double AimedSlope = 1e-3;

    private readonly FaceSystem system = new(polytope, model, face, map);
    private readonly double[] metric = new double[polytope.Length];
    private readonly double[] w = new double[polytope.Length];
    private readonly double[] move = new double[polytope.Length];
    private readonly double[] force = new double[polytope.Length];
    private readonly double[] trial = new double[polytope.Length];
    private readonly double[] scratch = new double[polytope.Length];
    private readonly double[] multiplierMove = new double[polytope.Rows.Length];
    private bool isOnFace;

    /// <summary>Takes for D all that leaves M semidefinite.</summary>
    public void UseDualMetric()
    {
        proximal.Weights.CopyTo(metric, 0);
        Vectors.AddScaled(metric, 1, model.Detachable);
    }

    public bool TryFactor()
    {
        proximal.Weights.CopyTo(scratch, 0);
        Vectors.AddScaled(scratch, 1, separable.Curvatures);
        Vectors.AddScaled(scratch, 1, model.Diagonal);
        return system.TryFactor(scratch, proximal.Softness);
    }

    /// <summary>Solves Newton's equations for these residuals, and returns the largest change of a multiplier.</summary>
    public double Aim(ReadOnlySpan<double> imbalance, ReadOnlySpan<double> rowResiduals)
    {
        system.Solve(imbalance, rowResiduals, move, multiplierMove);
        isOnFace = true;
        return Vectors.MaxMagnitude(multiplierMove);
    }

    /// <summary>Aims at no move at all: the step then only starts the dual's ascent afresh, from w = x.</summary>
    public void AimNowhere()
    {
        Array.Clear(move);
        Array.Clear(multiplierMove);
        isOnFace = false;
    }

    /// <summary>Moves the iterate as last aimed, the whole way or as far as the dual rises.</summary>
    public void Take(Iterate iterate, ReadOnlySpan<double> imbalance, bool searches)
    {
        double coupling = FindForce(iterate.X, imbalance, searches);
        iterate.X.CopyTo(trial, 0);
        Try(iterate, 1);
        double length = searches ? Search(iterate, coupling) : 1;

        Vectors.AddScaled(move, 1, iterate.X);
        Vectors.Combine(searches ? w : move, -1, move, w);
        Vectors.Combine(move, 1 - length, w, w);
        Vectors.AddScaled(iterate.Y, length, multiplierMove);
        Vectors.AddScaled(iterate.Reaction, -length, force);
        Passes.AddWeightedMove(iterate.Reaction, -1, metric, iterate.X, trial);
        trial.CopyTo(iterate.X, 0);
    }

    // The force is the change MΔw + AᵀΔy of the linear term, where Δw = x + Zs − w and M(x − w) is the imbalance.
    // Returns ΔwᵀMΔw + εΔyᵀΔy, the curvature of the dual apart from what x gives way.
    private double FindForce(ReadOnlySpan<double> x, ReadOnlySpan<double> imbalance, bool searches)
    {
        imbalance.CopyTo(force);
        model.AddProduct(move, force);
        Passes.AddWeightedMove(force, 1, move, metric, proximal.Weights);
        double coupling = searches ? Math.Max(Passes.Work(force, w, x) + Vectors.Dot(force, move), 0) : 0;
        for (int r = 0; r < multiplierMove.Length; r++)
        {
            coupling += proximal.Softness[r] * multiplierMove[r] * multiplierMove[r];
        }

        polytope.AddForces(multiplierMove, force);
        if (isOnFace)
        {
            SettleFreeForces();
        }

        return coupling;
    }

    // On the face the force is −(D + φ″)Zs in exact arithmetic. Its rounding would be divided by a D that may be tiny.
    private void SettleFreeForces()
    {
        ReadOnlySpan<double> stiffness = Stiffness();
        foreach (int i in face.Free)
        {
            force[i] = -stiffness[i] * move[i];
        }

        if (face.ScaleColumn >= 0 && polytope.Ties is { Scale: int t })
        {
            force[t] -= (map.TiedSum(stiffness) * move[t]) + Vectors.Dot(face.Rates, force.AsSpan(0, t));
        }
    }

    // The dual's derivative along the step is (1 − α)·coupling + forceᵀ(x(α) − x − Zs), which falls as α rises.
    private double Search(Iterate iterate, double coupling)
    {
        double predicted = -Vectors.Dot(force, move), initial = coupling + predicted;
        var bracket = new Bracket(0, 1);
        double length = 1;
        for (int trials = 0; trials < MostTrials; trials++)
        {
            double derivative = ((1 - length) * coupling) + predicted + Passes.Work(force, iterate.X, trial);
            if (length == 1 ? derivative >= -FullStepOvershoot * initial
                : derivative >= -Overshoot * initial && derivative <= 0.1 * initial)
            {
                break;
            }

            bracket.Narrow(length, (AimedSlope * initial) - derivative, coupling);
            double curvature = coupling + map.Compliance(force, Stiffness(), trial);
            double proposed = length + ((derivative - (AimedSlope * initial)) / curvature);
            length = bracket.Next(length, bracket.Low == 0 && proposed <= 0 ? 0.1 * length : proposed, 0);
            Try(iterate, length);
        }

        return length;
    }

    private void Try(Iterate iterate, double length)
    {
        Passes.Displace(iterate.X, iterate.Reaction, length, force, metric, scratch);
        map.Apply(scratch, metric, trial);
    }

    // D + φ″.
    private double[] Stiffness()
    {
        if (separable.Length == 0)
        {
            return metric;
        }

        metric.CopyTo(scratch, 0);
        Vectors.AddScaled(scratch, 1, separable.Curvatures);
        return scratch;
    }
}
