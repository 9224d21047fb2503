using System.Numerics.Tensors;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.Constrained;

/// <summary>
/// One semismooth Newton step. Split the regularised Hessian as D + M with D diagonal. For a point w and multipliers y, let x minimise
///   φ(x) + ½xᵀDx + (g + Mw + Aᵀy)ᵀx   within the bounds.
/// The solution is where Mx = Mw and the rows hold. Newton's step for that solves the model on the face of x. If M ⪰ 0, the minimum
/// less ½wᵀMw is a concave dual function, and a line search on it converges from anywhere. If not, the step is a primal-dual active-set step.
/// </summary>
internal sealed class NewtonStep(Polytope polytope, QuadraticModel model, SeparablePart separable, ProximalMap map, Face face, Regularization proximal)
{
    private const int MostTrials = 40;

    private readonly FaceSystem system = new(polytope, model, face, map);
    private readonly double[] metric = new double[polytope.Length];
    private readonly double[] w = new double[polytope.Length];
    private readonly double[] move = new double[polytope.Length];
    private readonly double[] force = new double[polytope.Length];
    private readonly double[] trial = new double[polytope.Length];
    private readonly double[] scratch = new double[polytope.Length];
    private readonly double[] multiplierMove = new double[polytope.Rows.Length];

    /// <summary>Takes for D all that leaves M semidefinite.</summary>
    public void UseDualMetric()
    {
        proximal.Weights.CopyTo(metric, 0);
        TensorPrimitives.Add(metric.AsSpan(0, polytope.VariableCount), model.Detachable, metric);
    }

    public bool TryFactor()
    {
        Span<double> diagonal = WithCurvature(proximal.Weights);
        TensorPrimitives.Add(diagonal[..polytope.VariableCount], model.Diagonal, diagonal);
        return system.TryFactor(diagonal, proximal.Softness);
    }

    /// <summary>Moves the iterate, and returns the length of the step.</summary>
    public double Take(Iterate iterate, ReadOnlySpan<double> imbalance, ReadOnlySpan<double> breaches, bool searches)
    {
        system.Solve(imbalance, breaches, move, multiplierMove);
        double coupling = FindForce(iterate.X, imbalance, searches);
        iterate.X.CopyTo(trial, 0);
        double length = 1;
        Try(iterate, length);
        if (searches)
        {
            length = Search(iterate, coupling);
            Vectors.Scale(w, 1 - length);
        }
        else
        {
            Array.Clear(w);
        }

        Vectors.AddScaled(w, length, iterate.X);
        Vectors.AddScaled(w, length, move);
        Vectors.AddScaled(iterate.Y, length, multiplierMove);
        Vectors.AddScaled(iterate.Reaction, -length, force);
        Lanes.AddWeightedMove(iterate.Reaction, -1, metric, iterate.X, trial);
        trial.CopyTo(iterate.X, 0);
        return length;
    }

    // The force is the change MΔw + AᵀΔy of the linear term, where Δw = x + Zs − w and M(x − w) is the imbalance.
    // Returns ΔwᵀMΔw + εΔyᵀΔy, the curvature of the dual apart from what x gives way.
    private double FindForce(ReadOnlySpan<double> x, ReadOnlySpan<double> imbalance, bool searches)
    {
        imbalance.CopyTo(force);
        model.AddProduct(move, force);
        Lanes.AddWeightedMove(force, 1, move, metric, proximal.Weights);
        double coupling = searches ? Math.Max(Lanes.Work(force, w, x) + Vectors.Dot(force, move), 0) : 0;
        for (int r = 0; r < multiplierMove.Length; r++)
        {
            coupling += proximal.Softness[r] * multiplierMove[r] * multiplierMove[r];
        }

        polytope.AddForces(multiplierMove, force);
        SettleFreeForces();
        return coupling;
    }

    // On the face the force is −(D + φ″)Zs in exact arithmetic. Its rounding would be divided by a D that may be tiny.
    private void SettleFreeForces()
    {
        ReadOnlySpan<double> stiffness = WithCurvature(metric);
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
            double derivative = ((1 - length) * coupling) + predicted + Lanes.Work(force, iterate.X, trial);
            if (length == 1 ? derivative >= -1e-2 * initial : derivative >= -1e-6 * initial && derivative <= 0.2 * initial)
            {
                break;
            }

            bracket.Narrow(length, (1e-3 * initial) - derivative, coupling);
            double curvature = coupling + map.Compliance(force, WithCurvature(metric), trial);
            double proposed = length + ((derivative - (1e-3 * initial)) / curvature);
            length = bracket.Next(length, bracket.Low == 0 && proposed <= 0 ? 0.1 * length : proposed, 0);
            Try(iterate, length);
        }

        return length;
    }

    private void Try(Iterate iterate, double length)
    {
        Lanes.Displace(iterate.X, iterate.Reaction, length, force, metric, scratch);
        map.Apply(scratch, metric, trial);
    }

    private Span<double> WithCurvature(double[] diagonal)
    {
        diagonal.CopyTo(scratch, 0);
        TensorPrimitives.Add(scratch.AsSpan(0, separable.Length), separable.Curvatures, scratch);
        return scratch;
    }
}
