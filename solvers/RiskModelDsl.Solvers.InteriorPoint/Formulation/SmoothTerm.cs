using System.Numerics.Tensors;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>A twice differentiable term of the objective or of a row, with its value and derivatives at the current point.</summary>
internal sealed class SmoothTerm
{
    private readonly double[] argument;
    private readonly double[] slopes;
    private readonly double[] secondDerivatives = [];
    private readonly double[] ray;
    private readonly double[] imbalance;
    private readonly Curvature curvature;

    public SmoothTerm(Term term, int node, KktMatrix matrix)
    {
        Term = term;
        int n = term.Dimension;
        argument = new double[n];
        slopes = new double[n + (term.ScaleVariable is null ? 0 : 1)];
        ray = term.ScaleVariable is null ? [] : term.Function.IsHomogeneous ? [.. term.Center] : new double[n];
        imbalance = Cusps.MayBeIn(term) ? new double[n] : [];
        Gradient = Link.Over(node, term.Start, slopes, term.ScaleVariable is int t ? [t] : []);
        curvature = term.Function switch
        {
            Quadratic quadratic => Curvature.Of(quadratic.Operator, term, matrix),
            SeparableFunction => new DiagonalCurvature(secondDerivatives = new double[n], term, matrix),
            _ => new GeneralCurvature(secondDerivatives = new double[n * n], term, matrix),
        };
        Steep = term.Function is SeparableFunction separable ? [.. Enumerable.Range(0, n).Where(separable.NeedsPositive)] : [];
    }

    public Term Term { get; }

    /// <summary>The gradient, as a link from the term's row.</summary>
    public Link Gradient { get; }

    public bool IsInObjective => Gradient.Node == StandardForm.ObjectiveNode;

    /// <summary>The arguments whose domain ends at 0.</summary>
    public int[] Steep { get; }

    /// <summary>Whether the iteration follows this barrier as moving bounds, and so has no use for its derivatives.</summary>
    public bool IsMovingBound => IsInObjective && Term is { Function: PowerBarrier { Q: >= 1 }, ScaleVariable: null, Center.IsEmpty: true };

    /// <summary>Updates the gradient, and returns the value where a row or the test of the domain needs it.</summary>
    public double Evaluate(ReadOnlySpan<double> x, double negligible)
    {
        Span<double> slope = slopes.AsSpan(0, Term.Dimension);
        Term.Argument(x, argument);
        double value = Term.Function is Quadratic || (IsInObjective && Steep.Length > 0 && ray.Length == 0)
            ? 0
            : Term.Function.Value(argument);
        double least = negligible / Term.Multiplier(x);
        foreach (int i in Steep)
        {
            argument[i] = Math.Max(argument[i], least);
        }

        Term.Function.Gradient(argument, slope);
        value = Term.Function is Quadratic ? 0.5 * Vectors.Dot(slope, argument) : value;
        if (Term.ScaleVariable is not null)
        {
            slopes[^1] = Term.ScaleSlope(x, value, slope);
        }

        Vectors.Scale(slopes, Term.Weight);
        return Term.Weight * Term.Multiplier(x) * value;
    }

    /// <summary>The size of the numbers that cancel in the gradient, times that of the point.</summary>
    public double Cancellation() =>
        Term.Function is Quadratic ? 2 * Term.Weight * Math.Pow(Vectors.DotOfMagnitudes(Term.Function.Spread, argument), 2) : 0;

    /// <summary>Takes from the Lagrangian's gradient what a cusp cancels, and keeps the rest to choose the curvature by.</summary>
    public void AbsorbAtCusps(double price, Span<double> residuals, double blur)
    {
        if (imbalance.Length > 0)
        {
            Cusps.Absorb(Term, argument, price * Term.Weight, residuals, blur);
            Vectors.Scale(residuals.Slice(Term.Start, Term.Dimension), price > 0 ? 1 / (price * Term.Weight) : 0, imbalance);
        }
    }

    /// <summary>Adds price · fᵢ″ · (|xᵢ| + floor): what a relative change of each variable does to its own slope.</summary>
    public void AddSensitivity(ReadOnlySpan<double> x, double price, double floor, Span<double> sensitivity)
    {
        if (Term.Function is SeparableFunction { MayHaveCusps: false } separable)
        {
            separable.Curvature(argument, secondDerivatives);
            double weight = price * Term.Weight / Term.Multiplier(x);
            for (int i = 0; weight > 0 && i < argument.Length; i++)
            {
                sensitivity[Term.Start + i] += weight * secondDerivatives[i] * (Math.Abs(x[Term.Start + i]) + floor);
            }
        }
    }

    /// <summary>
    /// Puts the Hessian at the point last evaluated into the Newton matrix. The damping, from 0 to 1, is for far from the optimum.
    /// </summary>
    public void LoadCurvature(ReadOnlySpan<double> x, double price, double damping)
    {
        (Term.Function as SeparableFunction)?.Curvature(argument, secondDerivatives);
        if (imbalance.Length > 0)
        {
            Cusps.UseSecants(Term, argument, imbalance, secondDerivatives);
        }

        (Term.Function as SmoothFunction)?.Hessian(argument, secondDerivatives);
        if (Term.Function is SmoothFunction { IsHomogeneous: true })
        {
            Damp(damping);
        }

        if (Term.ScaleVariable is int t && !Term.Function.IsHomogeneous)
        {
            TensorPrimitives.Divide(x.Slice(Term.Start, Term.Dimension), x[t], ray);
        }

        curvature.Load((Term.Function is Quadratic ? 2 : 1) * price * Term.Weight / Term.Multiplier(x), ray);
    }

    // A risk measure is flat along its ray, so Newton's step overshoots its valleys. The step for f²/2, which has ∇f∇fᵀ/f more, does not.
    private void Damp(double damping)
    {
        ReadOnlySpan<double> slope = slopes.AsSpan(0, Term.Dimension);
        double value = Vectors.Dot(slope, argument);
        for (int i = 0; value > 0 && i < slope.Length; i++)
        {
            Vectors.AddScaled(secondDerivatives.AsSpan(i * slope.Length, slope.Length), damping * slope[i] / (Term.Weight * value), slope);
        }
    }
}
