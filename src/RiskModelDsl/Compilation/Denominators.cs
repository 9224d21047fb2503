using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Compilation;

/// <summary>A compiled denominator: linear, or else the power mean of the variables that a barrier reads.</summary>
internal sealed record Divisor(SparseVector? Linear, Term? Barrier)
{
    public double Value(ReadOnlySpan<double> x) => Linear?.Dot(x) ?? Math.Exp(-Mean.Value(Barrier!.Argument(x)));

    public LogPowerMean Mean => new((PowerBarrier)Barrier!.Function);

    /// <summary>Whether the variable enters the denominator directly.</summary>
    public bool Reads(int variable) =>
        Linear?.Indices.Contains(variable) ?? ((PowerBarrier)Barrier!.Function).NeedsPositive(variable - Barrier.Start);

    /// <summary>Whether it reads nothing but the weights.</summary>
    public bool ReadsOnly(int assets) => Linear is null ? Barrier!.Start == 0 : Linear.Count == 0 || Linear.Indices[^1] < assets;
}

/// <summary>What risk is divided by.</summary>
internal abstract record Denominator
{
    public abstract Divisor Compile(Compiler compiler);
}

/// <summary>aᵀx, under the name that messages give it.</summary>
internal sealed record LinearDenominator(double[] Coefficients, string Description) : Denominator
{
    public override Divisor Compile(Compiler compiler) => new(SparseVector.FromDense(Coefficients), null);
}

/// <summary>The power mean M of the budgeted exposures, for 0 &lt; q &lt; ∞.</summary>
internal sealed record MeanDenominator(Budgeting Budgeting) : Denominator
{
    public override Divisor Compile(Compiler compiler)
    {
        int start = compiler.Exposures(Budgeting);
        return new(null, new Term(new PowerBarrier(Budgeting.Budgets, Budgeting.Q), start: start));
    }
}

/// <summary>M at q = 0: the sum of the exposures that have a budget.</summary>
internal sealed record HeldDenominator(Budgeting Budgeting) : Denominator
{
    public override Divisor Compile(Compiler compiler)
    {
        int start = compiler.Exposures(Budgeting);
        return new(Modeling.Scope.Indicator([.. Budgeting.BudgetedParts.Select(part => start + part)]), null);
    }
}

/// <summary>M at q = ∞: the largest m with exposures ≥ m b.</summary>
internal sealed record FloorDenominator(Budgeting Budgeting) : Denominator
{
    public override Divisor Compile(Compiler compiler)
    {
        int start = compiler.Exposures(Budgeting);
        int floor = compiler.AddVariables(1, 0);
        foreach (int part in Budgeting.BudgetedParts)
        {
            compiler.AddRow(SparseVector.Unit(start + part).Plus(floor, -Budgeting.Budgets.Values[part]), 0, double.PositiveInfinity);
        }

        return new(SparseVector.Unit(floor), null);
    }
}
