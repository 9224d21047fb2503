using RiskModelDsl.Programs;

namespace RiskModelDsl.Solving;

/// <summary>The variables and rows that one solve settled, whose forces are all within a few digits of each other.</summary>
/// <param name="LogSlope">The logarithm of the barrier's slope, at a weight of 1, that counts as 1 in the solution's multipliers.</param>
/// <param name="Solution">What that solve gave.</param>
/// <param name="Variables">The variables that it fixed.</param>
/// <param name="Rows">The rows that it priced.</param>
internal sealed record Layer(double LogSlope, Solution Solution, int[] Variables, int[] Rows);
