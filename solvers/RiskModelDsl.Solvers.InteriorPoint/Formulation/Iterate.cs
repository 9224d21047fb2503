using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>A point, and what the program's functions give there.</summary>
/// <param name="form">The program.</param>
/// <param name="movesBounds">Whether the barriers that can be followed as moving bounds are left out.</param>
internal sealed class Iterate(StandardForm form, bool movesBounds)
{
    // Near the origin, residuals are measured against this share of the expected size.
    private const double LeastSizeShare = 1e-6;

    // What cancels in a gradient counts as slope by its round-off over the default tolerance, as in the certificate.
    private const double CancellationShare = 1e-5;

    // Floors on the unit of slope: shares of the data's slope, of the mean cost, and of the norms' costs, which are slopes at a kink too.
    private const double LeastSlopeShare = 1e-8;
    private const double MeanCostShare = 1e-4;
    private const double NormCostShare = 1e-3;

    private readonly double leastSize = LeastSizeShare * Math.Min(form.Scale, 1);
    private readonly SmoothTerm[] terms = [.. form.SmoothTerms.Where(term => !(movesBounds && term.IsMovingBound))];
    private readonly double leastSlope = LeastSlope(form);

    /// <summary>x, then y.</summary>
    public double[] Point { get; } = new double[form.Nodes];

    /// <summary>x, then the rows' values.</summary>
    public double[] Levels { get; } = new double[form.Nodes];

    /// <summary>The gradient of objective + yᵀrows.</summary>
    public double[] Gradient { get; } = new double[form.Variables];

    /// <summary>The magnitudes of the objective's slopes.</summary>
    public double[] Slopes { get; } = new double[form.Variables];

    public Units Units { get; private set; }

    public bool MayHaveCusps { get; } = form.SmoothTerms.Exists(smooth => Cusps.MayBeIn(smooth.Term));

    public ReadOnlySpan<SmoothTerm> Terms => terms;

    public double PriceOf(int node) => node == StandardForm.ObjectiveNode ? 1 : Math.Max(Point[node], 0);

    /// <summary>False outside the domain of some function.</summary>
    public bool TryEvaluate()
    {
        double size = Math.Max(Vectors.SumOfMagnitudes(Point.AsSpan(0, form.Lowering.Source.VariableCount)), leastSize);
        EvaluateLinearParts();
        (double total, double hidden, double priced) = (0, 0, 0);
        foreach (SmoothTerm term in terms)
        {
            double value = term.Evaluate(Point, new Units(size, 0, 0).Negligible);
            Link gradient = term.Gradient;
            total += value;
            if (term.IsInObjective)
            {
                gradient.AddTo(Gradient, 1);
                gradient.Entries.AddMagnitudesTo(Slopes, 1);
                hidden += CancellationShare * term.Cancellation();
            }
            else
            {
                Levels[gradient.Node] += value;
                gradient.AddTo(Gradient, Point[gradient.Node]);
                priced += Math.Abs(Point[gradient.Node]) * gradient.Entries.DotOfMagnitudes(Point);
            }
        }

        foreach (NormTerm norm in form.Norms)
        {
            priced += norm.Row == StandardForm.ObjectiveNode ? 0 : Math.Abs(Point[norm.Row] * norm.Cost * Point[norm.Height]);
        }

        // The parts of a turnover keep their size while the weights go to 0, which makes no slope any steeper.
        double work = Math.Min(Vectors.DotOfMagnitudes(Slopes, Point.AsSpan(0, form.Variables)), 100 * size * Vectors.Max(Slopes));
        double slope = ((work + hidden) / size) + leastSlope;
        Units = new Units(size, slope, slope + (priced / size));
        return double.IsFinite(total + Units.Force + Vectors.Sum(Gradient) + Vectors.Sum(Levels));
    }

    /// <summary>Ends an evaluation, once all forces are in the Lagrangian's gradient.</summary>
    public void AbsorbAtCusps(Span<double> residuals, double blur = 0)
    {
        foreach (SmoothTerm term in terms)
        {
            term.AbsorbAtCusps(PriceOf(term.Gradient.Node), residuals, blur);
        }
    }

    /// <summary>
    /// Starts the Newton matrix afresh, with the Hessian of the Lagrangian. This must be the point that was evaluated last.
    /// </summary>
    public void LoadCurvature(Regularization regularization, Units units, double damping)
    {
        Array.Clear(form.Matrix.Diagonal);
        regularization.Load(form, Point, units);
        foreach (SmoothTerm term in terms)
        {
            term.LoadCurvature(Point, PriceOf(term.Gradient.Node), damping);
        }
    }

    // What keeps the units above 0 where the objective's slopes vanish, or sit on variables that do.
    private static double LeastSlope(StandardForm form) =>
        form.Lowering.Source.Objective.SlopeSize() is > 0 and var size
            ? (LeastSlopeShare * size) + (MeanCostShare * Vectors.SumOfMagnitudes(form.Costs) / form.Variables)
                + (NormCostShare * form.Norms.Sum(norm => form.Costs[norm.Height]))
            : 1;

    private void EvaluateLinearParts()
    {
        Point.AsSpan(0, form.Variables).CopyTo(Levels);
        Levels.AsSpan(form.Variables).Clear();
        form.Costs.CopyTo(Gradient, 0);
        System.Numerics.Tensors.TensorPrimitives.Abs<double>(form.Costs, Slopes);
        form.Matrix.LinearRows.AddProduct(Point, Levels, Gradient);
    }
}
