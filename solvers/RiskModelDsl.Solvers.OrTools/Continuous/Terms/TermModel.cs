using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.OrTools;

/// <summary>A term as the sequence of programs sees it: differentiable everywhere, with its Hessian as a sum of squares.</summary>
internal abstract class TermModel(Term term)
{
    public Term Term => term;

    public static TermModel Of(Term term) => term.Function switch
    {
        Quadratic quadratic => new QuadraticModel(term, quadratic),
        Norm norm => new NormModel(term, norm),
        SeparableFunction separable => new SeparableModel(term, separable),
        _ => new SmoothModel(term, (SmoothFunction)term.Function),
    };

    /// <summary>Returns the term's value, and adds its gradient.</summary>
    public double Evaluate(double[] x, Span<double> gradient)
    {
        double[] slope = new double[term.Dimension];
        double value = Evaluate(term.Argument(x), slope);
        Dense.AddScaled(gradient.Slice(term.Start, term.Dimension), term.Weight, slope);
        if (term.ScaleVariable is int t)
        {
            gradient[t] += term.Weight * term.SlopeByScale(x, value, slope);
        }

        return term.Weight * term.ScaleAt(x) * value;
    }

    /// <summary>Adds the term's curvature at the iterate, times its multiplier, and limits the step to where that model holds.</summary>
    public void Shape(StepProgram step, Iterate at, double multiplier)
    {
        AddSquares(step, at, multiplier * term.Weight / term.ScaleAt(at.Point));
        if (term.ScaleVariable is int t && !term.Function.IsHomogeneous)
        {
            step.Limit(SparseVector.Unit(t), -0.9 * at.Point[t]);
        }
    }

    protected abstract double Evaluate(ReadOnlySpan<double> u, double[] slope);

    protected abstract void AddSquares(StepProgram step, Iterate at, double weight);

    /// <summary>
    /// How aᵀu moves with the step d. The Hessian of a perspective t·f(z/t) is that of f, over t, along dz − (z/t)·dt;
    /// a homogeneous f reads z − t·center.
    /// </summary>
    protected SparseVector Change(SparseVector a, double[] x) =>
        term.ScaleVariable is int t && !term.Function.IsHomogeneous && a.Shifted(term.Start) is var direct
            ? direct.Plus(t, -direct.Dot(x) / x[t])
            : term.Affine(a).Coefficients;

    private sealed class QuadraticModel(Term term, Quadratic function) : TermModel(term)
    {
        private readonly SparseVector[] root = function.Operator.RootRows();

        protected override double Evaluate(ReadOnlySpan<double> u, double[] slope)
        {
            function.Gradient(u, slope);
            return Dense.Dot(u, slope) / 2;
        }

        protected override void AddSquares(StepProgram step, Iterate at, double weight) =>
            Array.ForEach(root, row => step.AddSquare(Change(row, at.Point), 2 * weight));
    }

    private sealed class SmoothModel(Term term, SmoothFunction function) : TermModel(term)
    {
        protected override double Evaluate(ReadOnlySpan<double> u, double[] slope)
        {
            function.Gradient(u, slope);
            return function.Value(u);
        }

        protected override void AddSquares(StepProgram step, Iterate at, double weight)
        {
            int n = function.Dimension;
            double[] entries = new double[n * n];
            function.Hessian(Term.Argument(at.Point), entries);
            var hessian = SymmetricOperator.Of(n, Array.ConvertAll(entries, entry => double.IsFinite(entry) ? entry : 0));
            Array.ForEach(hessian.RootRows(), row => step.AddSquare(Change(row, at.Point), weight));
        }
    }
}
