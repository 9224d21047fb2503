using RiskModelDsl.Expressions;

namespace RiskModelDsl.Modeling;

/// <summary>What risk is divided by.</summary>
internal abstract record Denominator;

/// <summary>aᵀx, under the name that messages give it.</summary>
internal sealed record LinearDenominator(double[] Coefficients, string Description) : Denominator;

/// <summary>The power mean M of the budgeted exposures, for 0 &lt; q &lt; ∞.</summary>
internal sealed record MeanDenominator(Budgeting Budgeting) : Denominator;

/// <summary>M at q = 0: the sum of the exposures that have a budget.</summary>
internal sealed record HeldDenominator(Budgeting Budgeting) : Denominator;

/// <summary>M at q = ∞: the largest m with exposures ≥ m b.</summary>
internal sealed record FloorDenominator(Budgeting Budgeting) : Denominator;
