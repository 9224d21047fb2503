using System.Numerics.Tensors;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>
/// The objective's barriers with q ≥ 1. The slope −z = −w(b/x)^q is read backwards, as a bound x ≥ b(w/z)^(1/q) that moves with its
/// price. A large q makes the slope a wall that Newton's method cannot see coming, but it makes this bound nearly fixed.
/// </summary>
internal sealed class MovingBounds
{
    private readonly (double Weight, double Q, double LogBound)[] barriers;

    public MovingBounds(StandardForm form)
    {
        List<(double, double, double)> found = [];
        foreach (SmoothTerm smooth in form.SmoothTerms.Where(smooth => smooth.IsMovingBound))
        {
            (Term term, var barrier) = (smooth.Term, (PowerBarrier)smooth.Term.Function);
            foreach (int i in smooth.Steep.Where(index => !form.IsFixed(term.Start + index)))
            {
                Variables.Add(term.Start + i);
                found.Add((term.Weight, barrier.Q, barrier.LogBudgets[i] + (Math.Log(term.Weight) / barrier.Q)));
            }
        }

        barriers = [.. found];
    }

    public List<int> Variables { get; } = [];

    public double Weight(int index) => barriers[index].Weight;

    /// <summary>
    /// Writes the bounds at these prices, and their gives −z · dbound/dz = bound/q. There the bound is taken as x − s, which it equals
    /// at the solution; at q = 1 that gives the usual primal-dual linearisation of xz = wb.
    /// </summary>
    public void Locate(
        ReadOnlySpan<double> x, ReadOnlySpan<double> slacks, ReadOnlySpan<double> prices, Span<double> bounds, Span<double> gives)
    {
        TensorPrimitives.Log(prices, bounds);
        for (int k = 0; k < barriers.Length; k++)
        {
            bounds[k] = barriers[k].LogBound - (bounds[k] / barriers[k].Q);
        }

        TensorPrimitives.Exp(bounds, bounds);
        for (int k = 0; k < barriers.Length; k++)
        {
            gives[k] = Math.Max(x[Variables[k]] - slacks[k], 0.1 * bounds[k]) / barriers[k].Q;
        }
    }
}
