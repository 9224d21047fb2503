using RiskModelDsl.Compilation;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Modeling;

/// <summary>A norm of the differences between risk contributions and budgets.</summary>
internal abstract record ErrorAtom(ErrorForm Form, ErrorNorm Norm, double Threshold) : ShareAtom
{
    public sealed override string Name => "budget_error";

    public sealed override bool IsCurved => true;

    private bool HasTheta => Form is ErrorForm.Pairwise or ErrorForm.PerBudget;

    public abstract override Budgeting Budgets(Scope scope);

    public sealed override ShareMap Map(Scope scope)
    {
        Budgeting budgeting = Budgets(scope);
        return new(budgeting.Split, Form, budgeting) { IsCentred = HasTheta };
    }

    public sealed override SquaresLink? AsSquares(Scope scope) => Norm == ErrorNorm.L2 ? new(Map(scope), 1) : null;

    public sealed override double Evaluate(Valuation at)
    {
        double[] g = Map(at.Scope).Value(at);
        double theta = HasTheta && Norm != ErrorNorm.L2 ? BestTheta(g) : 0;
        return Norm switch
        {
            ErrorNorm.L2 => Vectors.Dot(g, g),
            ErrorNorm.L1 => g.Sum(difference => Math.Abs(difference - theta)),
            ErrorNorm.Max => g.Max(difference => Math.Abs(difference - theta)),
            _ =>
                g.Select(difference => Math.Abs(difference - theta))
                    .Sum(size => size <= Threshold ? size * size : Threshold * ((2 * size) - Threshold)),
        };
    }

    public sealed override double? Error(Valuation at) =>
        Map(at.Scope) is var map ? Vectors.MaxMagnitude(map.Value(at)) / map.UnitAt(at) : null;

    public sealed override double Unit(Valuation at)
    {
        double unit = Map(at.Scope).UnitAt(at);
        return Norm is ErrorNorm.L1 or ErrorNorm.Max ? unit : 2 * unit * Math.Max(Math.Sqrt(Evaluate(at)), 1e-8 * unit);
    }

    public sealed override ConvexSum? CompileRoot(Compiler compiler) =>
        Norm != ErrorNorm.L2 ? null : Linked(compiler) is var (start, count, unit)
        ? new ConvexSum(new Term(new Norm(FactorOperator.Identity(count)), unit, start))
        : null;

    public sealed override ConvexSum Compile(Compiler compiler)
    {
        (int start, int count, double unit) = Linked(compiler);
        return Norm switch
        {
            ErrorNorm.L2 => new ConvexSum(new Term(new Quadratic(FactorOperator.Identity(count)), unit * unit, start)),
            ErrorNorm.L1 => new ConvexSum(new Term(new AbsoluteSum(Vectors.Filled(count, 1)), unit, start)),
            ErrorNorm.Max => Largest(compiler, start, count).Times(unit),
            _ => Huber(compiler, start, count, unit),
        };
    }

    private static ConvexSum Largest(Compiler compiler, int start, int count)
    {
        int largest = compiler.AddVariables(1, 0);
        for (int j = start; j < start + count; j++)
        {
            compiler.AddRow(new SparseVector([j, largest], [1, 1]), 0, double.PositiveInfinity);
            compiler.AddRow(new SparseVector([j, largest], [-1, 1]), 0, double.PositiveInfinity);
        }

        return new ConvexSum(SparseVector.Unit(largest));
    }

    // Huber's function is the least v² + 2δ|w| over v + w = g.
    private ConvexSum Huber(Compiler compiler, int start, int count, double unit)
    {
        (int inner, int outer) = (compiler.AddVariables(count), compiler.AddVariables(count));
        for (int j = 0; j < count; j++)
        {
            compiler.AddRow(new SparseVector([start + j, inner + j, outer + j], [-1, 1, 1]), 0, 0);
        }

        return new ConvexSum(
            new Term(new Quadratic(FactorOperator.Identity(count)), unit * unit, inner),
            new Term(new AbsoluteSum(Vectors.Filled(count, 1)), 2 * Threshold * unit, outer));
    }

    private (int Start, int Count, double Unit) Linked(Compiler compiler)
    {
        ShareMap map = Map(compiler.Scope);
        double unit = map.Unit(compiler.Scope, compiler.Measure);
        return (compiler.Link(map, unit, withOffset: HasTheta && Norm != ErrorNorm.L2), map.Count, unit);
    }

    private double BestTheta(double[] g)
    {
        (double low, double high) = (g.Min(), g.Max());
        if (Norm != ErrorNorm.Huber)
        {
            return Norm == ErrorNorm.Max ? (low + high) / 2 : g.Order().ElementAt(g.Length / 2);
        }

        for (int step = 0; step < 60; step++)
        {
            double middle = (low + high) / 2;
            (low, high) = g.Sum(difference => Math.Clamp(difference - middle, -Threshold, Threshold)) > 0 ? (middle, high) : (low, middle);
        }

        return low;
    }
}

/// <summary>The quantity, as the user writes it.</summary>
internal sealed record BudgetErrorAtom(
    ModelVector Vector, Over Over, ErrorForm Form, ErrorNorm Norm, double Threshold) : ErrorAtom(Form, Norm, Threshold)
{
    public override void Check(Scope scope)
    {
        Require.Defined(Form, "form");
        Require.Defined(Norm, "norm");
        Require.Positive(Threshold, "threshold");
        Budgeting budgeting = Budgets(scope);
        int zero = Array.IndexOf(budgeting.Budgets.Values, 0);
        Require.That(
            Form != ErrorForm.PerBudget || zero < 0,
            $"'form: per_budget' divides by each budget, and that of '{budgeting.Split.Names[Math.Max(zero, 0)]}' is 0. ",
            $"Use another 'form'.");
    }

    // The pairwise form reads no budgets: it asks for equal contributions.
    public override Budgeting Budgets(Scope scope)
    {
        (Split split, double[] budgets) = Split.WithBudgets(scope, Over, Vector, rescale: Over != Over.Factors);
        return new(
            split, Programs.Budgets.Of(Form == ErrorForm.Pairwise ? Vectors.Filled(split.Count, 1.0 / split.Count) : budgets), 1, null);
    }

    public override Atom Rebind(Rebinding rebinding) =>
        Over == Over.Assets ? this with { Vector = rebinding.Map(Vector, VectorRole.Budgets) } : this;
}

/// <summary>What <see cref="Fit.Closest"/> minimises: the squared differences from the shares that the budget equation asks for.</summary>
internal sealed record ClosestFitAtom(Budgeting Budgeting) : ErrorAtom(ErrorForm.Relative, ErrorNorm.L2, 0)
{
    public override Budgeting Budgets(Scope scope) => Budgeting;
}
