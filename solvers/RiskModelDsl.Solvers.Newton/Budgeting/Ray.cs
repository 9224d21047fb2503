using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.Budgeting;

/// <summary>A method for the budget equation. It may write to the start.</summary>
internal delegate Ray RayMethod(BudgetEquation equation, double[]? start, double tolerance, IterationGuard guard);

/// <summary>Where a method for the budget equation ended.</summary>
/// <param name="Reason">Why it stopped.</param>
/// <param name="Point">Its point, at any scale. The receiver may write to it.</param>
/// <param name="Risk">R at that point.</param>
/// <param name="Message">What went wrong, in words for the user.</param>
internal readonly record struct Ray(StopReason Reason, double[] Point, double Risk, string? Message = null);
