using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Reductions;

/// <summary>Rewrites a sum for variables in other units, x = unit ∘ x′, so that it keeps its value.</summary>
internal static class Resizing
{
    /// <summary>The logarithm of the largest factor that is moved from a barrier's budgets to its weight; more would overflow.</summary>
    private const double MostLogFactor = 300;

    /// <param name="sum">The sum.</param>
    /// <param name="unitOf">Each variable's unit. The variables of one term share theirs.</param>
    public static ConvexSum Of(ConvexSum sum, Func<int, double> unitOf)
    {
        int[] indices = [.. sum.Linear.Indices];
        var linear = new SparseVector(indices, Vectors.Product(sum.Linear.Values, Array.ConvertAll(indices, i => unitOf(i))));
        (Term Term, double Constant)[] terms = [.. sum.Terms.Select(term => Of(term, unitOf(term.Start)))];
        return new ConvexSum(linear, [.. terms.Select(each => each.Term)], sum.Constant + terms.Sum(each => each.Constant));
    }

    private static (Term Term, double Constant) Of(Term term, double unit)
    {
        Term As(ConvexFunction function) =>
            term.Moved(function, term.Start, term.Center.IsEmpty ? null : Vectors.Scaled(term.Center, 1 / unit), null);
        return term switch
        {
            _ when unit == 1 => (term, 0),
            { ScaleVariable: not null } => (term.Times(unit), 0),
            { Function.IsHomogeneous: true } => (As(term.Function).Times(unit), 0),
            { Function: Quadratic } => (As(term.Function).Times(unit * unit), 0),
            { Function: WeightedPowers { Power: < 2 } powers } => (As(powers).Times(Math.Pow(unit, powers.Power)), 0),
            { Function: PowerBarrier barrier } => Barrier(barrier, unit, As),
            { Function: SeparableFunction separable } => (As(Separable.Of(separable, unit)), 0),
            _ => (As(new Smooth((SmoothFunction)term.Function, unit)), 0),
        };
    }

    // f(su; b) = s f(u; b/s). Backends expect budgets c that sum to 1, and f(u; σc) = σ^q f(u; c) + (σ^q − σ)/(q − 1).
    private static (Term Term, double Constant) Barrier(PowerBarrier barrier, double unit, Func<ConvexFunction, Term> termOf)
    {
        double logTotal = Vectors.LogSumExp(barrier.Budgets.Logarithms) - Math.Log(unit);
        if (!(Math.Abs(barrier.Q * logTotal) < MostLogFactor))
        {
            return (termOf(new PowerBarrier(Budgets.Of(Vectors.Scaled(barrier.Budgets.Values, 1 / unit)), barrier.Q)).Times(unit), 0);
        }

        Term term = termOf(new PowerBarrier(Budgets.FromLogarithms(barrier.Budgets.Logarithms), barrier.Q)).Times(unit);
        double offset = barrier.Q == 1 ? logTotal : Scalars.ExpM1((barrier.Q - 1) * logTotal) / (barrier.Q - 1);
        return (term.Times(Math.Exp(barrier.Q * logTotal)), term.Weight * Math.Exp(logTotal) * offset);
    }

    private sealed class Separable(SeparableFunction inner, double unit) : SeparableFunction(inner.Dimension)
    {
        internal override bool MayHaveCusps => inner.MayHaveCusps;

        public static SeparableFunction Of(SeparableFunction function, double unit) =>
            function is Separable resized ? resized.Again(unit) : new Separable(function, unit);

        public override double Value(ReadOnlySpan<double> u) => inner.Value(Vectors.Scaled(u, unit));

        public override void Gradient(ReadOnlySpan<double> u, Span<double> gradient)
        {
            inner.Gradient(Vectors.Scaled(u, unit), gradient);
            Vectors.Scale(gradient, unit);
        }

        public override void Curvature(ReadOnlySpan<double> u, Span<double> curvature)
        {
            inner.Curvature(Vectors.Scaled(u, unit), curvature);
            Vectors.Scale(curvature, unit * unit);
        }

        public override bool NeedsPositive(int index) => inner.NeedsPositive(index);

        public override string ToString() => inner.ToString();

        private SeparableFunction Again(double factor) => unit * factor == 1 ? inner : new Separable(inner, unit * factor);
    }

    private sealed class Smooth(SmoothFunction inner, double unit) : SmoothFunction(inner.Dimension)
    {
        public override double Value(ReadOnlySpan<double> u) => inner.Value(Vectors.Scaled(u, unit));

        public override void Gradient(ReadOnlySpan<double> u, Span<double> gradient)
        {
            inner.Gradient(Vectors.Scaled(u, unit), gradient);
            Vectors.Scale(gradient, unit);
        }

        public override void Hessian(ReadOnlySpan<double> u, Span<double> hessian)
        {
            inner.Hessian(Vectors.Scaled(u, unit), hessian);
            Vectors.Scale(hessian[..(Dimension * Dimension)], unit * unit);
        }

        public override string ToString() => inner.ToString();
    }
}
