using RiskModelDsl.Programs;
using RiskModelDsl.Solvers;

namespace RiskModelDsl.Solving;

/// <summary>What <c>auto</c> tries, in order, and why.</summary>
internal static class BackendChoice
{
    private static readonly NewtonSolver Newton = new();
    private static readonly InteriorPointSolver InteriorPoint = new();
    private static readonly ISolver[] NewtonFirst = [Newton, InteriorPoint];
    private static readonly ISolver[] InteriorPointFirst = [InteriorPoint, Newton];

    /// <param name="program">The program.</param>
    /// <param name="sharesSlack">Whether one slack is in many of its rows, where the method on prices is slow or stalls.</param>
    public static (ISolver[] Candidates, string Reason) For(ConvexProgram program, bool sharesSlack = false) =>
        program.Integers.Count > 0
            ? ([new BranchAndBoundSolver()], "auto chose branch_and_bound, because the program has integer variables.")
        : !sharesSlack && NewtonSolver.IsFastestFor(program)
            ? (NewtonFirst, "auto chose newton, because the objective is smooth and the rows are few, or the market has factors.")
        : (InteriorPointFirst,
            "auto chose interior_point, because the program has kinks, curved rows or many rows, or too little curvature for newton.");
}
