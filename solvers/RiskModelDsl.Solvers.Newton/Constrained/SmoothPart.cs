using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.Constrained;

/// <summary>The objective without its separable terms: the part that a <see cref="QuadraticModel"/> stands in for.</summary>
internal sealed class SmoothPart(ConvexProgram program)
{
    public CovarianceTerm[] Covariances { get; } =
        [.. program.Objective.Terms.Where(term => term.Function is Quadratic or Norm).Select(term => new CovarianceTerm(term))];

    public GeneralTerm[] Others { get; } =
        [.. program.Objective.Terms.Where(term => term.Function is SmoothFunction).Select(term => new GeneralTerm(term))];

    public bool IsQuadratic => Others.Length == 0 && Array.TrueForAll(Covariances, term => !term.IsNorm);

    /// <summary>The value at the point last evaluated, as is all below.</summary>
    public double Value { get; private set; }

    public double[] Gradient { get; } = new double[program.VariableCount];

    /// <summary>The size below which slopes are lost among the numbers that cancel in them.</summary>
    public double LeastSlope { get; private set; }

    public double Evaluate(ReadOnlySpan<double> x)
    {
        Array.Clear(Gradient);
        program.Objective.Linear.AddTo(Gradient, 1);
        (Value, LeastSlope) = (program.Objective.Linear.Dot(x), 0);
        foreach (CovarianceTerm term in Covariances)
        {
            Value += term.Evaluate(x, Gradient);
            LeastSlope += term.LeastSlope;
        }

        foreach (GeneralTerm term in Others)
        {
            Value += term.Evaluate(x, Gradient);
        }

        return Value;
    }

    /// <summary>Makes the model touch the objective at x, the point last evaluated, and leaves it without curvature.</summary>
    public void Linearize(ReadOnlySpan<double> x, QuadraticModel model)
    {
        x.CopyTo(model.Anchor);
        Gradient.CopyTo(model.Slopes, 0);
        model.LeastSlope = LeastSlope;
        model.ClearCurvature();
    }

    public Solution WithDuals(Solution solution) => Covariances.Aggregate(solution, (sum, term) => term.WithDual(sum));
}

/// <summary>A term that is known only by its value, gradient and Hessian.</summary>
internal sealed class GeneralTerm(Term term)
{
    private readonly double[] argument = new double[term.Dimension];
    private readonly double[] slopes = new double[term.Dimension];
    private readonly HessianBlock hessian = new(term.Start, term.Dimension);

    /// <summary>Adds the term's gradient, and returns its value.</summary>
    public double Evaluate(ReadOnlySpan<double> x, Span<double> gradient)
    {
        term.Function.Gradient(term.Argument(x, argument), slopes);
        Vectors.AddScaled(gradient.Slice(term.Start, term.Dimension), term.Weight, slopes);
        return term.Weight * term.Function.Value(argument);
    }

    /// <summary>Adds the Hessian at the point last evaluated. Damping keeps a step short where that Hessian is flat.</summary>
    public void AddHessian(QuadraticModel model, double damping)
    {
        ((SmoothFunction)term.Function).Hessian(argument, hessian.Entries.Entries);
        model.Dense.Add((hessian, term.Weight));
        double added = 0.1 * damping * term.Weight * Vectors.SumOfMagnitudes(slopes) / term.Dimension
            / Math.Max(Vectors.SumOfMagnitudes(argument), 1);
        for (int i = 0, at = term.Start; i < term.Dimension; i++, at++)
        {
            model.Curvatures[at] += (term.Weight * Math.Abs(hessian.Entries[i, i])) + added;
            model.Diagonal[at] += added;
            model.Detachable[at] += added;
        }
    }
}
