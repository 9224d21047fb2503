using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;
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

    public static Divisor Of(Denominator denominator, Compiler compiler) => denominator switch
    {
        MeanDenominator { Budgeting: var mean } =>
            new(null, new Term(new PowerBarrier(mean.Budgets, mean.Q), start: compiler.Exposures(mean))),
        HeldDenominator { Budgeting: var held } => Held(held, compiler.Exposures(held)),
        FloorDenominator { Budgeting: var floor } => Floor(floor, compiler.Exposures(floor), compiler),
        _ => new(SparseVector.FromDense(((LinearDenominator)denominator).Coefficients), null),
    };

    private static Divisor Held(Budgeting budgeting, int start) =>
        new(Scope.Indicator([.. budgeting.BudgetedParts.Select(part => start + part)]), null);

    private static Divisor Floor(Budgeting budgeting, int start, Compiler compiler)
    {
        int floor = compiler.AddVariables(1, 0);
        foreach (int part in budgeting.BudgetedParts)
        {
            compiler.AddRow(new(SparseVector.Unit(start + part).Plus(floor, -budgeting.Budgets.Values[part])), 0, double.PositiveInfinity);
        }

        return new(SparseVector.Unit(floor), null);
    }
}
