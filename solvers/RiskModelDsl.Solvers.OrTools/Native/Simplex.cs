using Google.OrTools.ModelBuilder;
using OperationsResearch;

namespace RiskModelDsl.Solvers.OrTools;

/// <summary>
/// Solves a linear program with GLOP. Only OPTIMAL, INFEASIBLE and UNBOUNDED speak of the program; ABNORMAL says that GLOP lost its digits.
/// </summary>
internal static class Simplex
{
    /// <summary>Programs are scaled to unit size, so a bound beyond this stands for no limit. Bounds of 1e9 bring on ABNORMAL.</summary>
    private const double Far = 1e6;

    /// <summary>The simplex method needs a few pivots for each row and column. One that takes this many is going in circles.</summary>
    private const long PivotsPerDimension = 20;

    private const string Tight = "primal_feasibility_tolerance:1e-10 dual_feasibility_tolerance:1e-10";

    public static NativeAnswer Solve(NativeProgram program, SolveContext context)
    {
        NativeAnswer answer = ByEitherMethod(program, context);
        return IsVerdict(answer) || !context.Guard.HasTime()
            || WithoutFarBounds(program) is not { } open || ByEitherMethod(open, context) is not { } near
            || !(near.Status == SolveStatus.INFEASIBLE || (near.HasSolution && Array.TrueForAll(near.Point, x => Math.Abs(x) < Far)))
            ? answer
            : near;
    }

    private static bool IsVerdict(NativeAnswer answer) =>
        answer.Status is SolveStatus.OPTIMAL or SolveStatus.INFEASIBLE or SolveStatus.UNBOUNDED;

    // The primal method can circle on a program that is only just infeasible, where the dual method ends at once.
    private static NativeAnswer ByEitherMethod(NativeProgram program, SolveContext context)
    {
        long pivots = PivotsPerDimension * (program.VariableCount + program.RowCount + 100);
        NativeAnswer Run(string method) =>
            context.Solve(new Engine("glop", FormattableString.Invariant($"{method} max_number_of_iterations:{pivots}")), program);
        NativeAnswer primal = Run(Tight);
        return IsVerdict(primal) || !context.Guard.HasTime() ? primal
            : Run("use_dual_simplex:true") is var dual && (IsVerdict(dual) || !primal.HasSolution) ? dual
            : primal;
    }

    private static NativeProgram? WithoutFarBounds(NativeProgram program)
    {
        var open = new NativeProgram();
        open.Proto.MergeFrom(program.Proto.Clone());
        foreach (MPVariableProto variable in open.Proto.Variable)
        {
            variable.LowerBound = variable.LowerBound <= -Far ? double.NegativeInfinity : variable.LowerBound;
            variable.UpperBound = variable.UpperBound >= Far ? double.PositiveInfinity : variable.UpperBound;
        }

        return open.Proto.Equals(program.Proto) ? null : open;
    }
}
