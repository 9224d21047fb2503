using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;
using SolveStatus = Google.OrTools.ModelBuilder.SolveStatus;

namespace RiskModelDsl.Solvers.OrTools;

/// <summary>The two linear programs that GLOP solves whole: a program that is linear, and the search for a first point.</summary>
internal static class LinearPrograms
{
    // Staying inside a domain matters far more than staying near the guess, whose cost is 1.
    private const double DomainPenalty = 1e3;

    // A variable that the rows push toward 0 is still asked for this share of its guess.
    private const double LeastShareOfGuess = 1e-3;

    // Keeps the guess for a budget that underflows inside the domain.
    private const double LeastGuess = 1e-12;

    // The share of a row's terms by which a guess may miss it.
    private const double RowRoundOff = 1e-14;

    // Terms are near 1 at a sensible point of a scaled program.
    private const double HugeValue = 1e6;

    /// <summary>The bounds and the linear rows, which keep their places if all rows are linear.</summary>
    public static NativeProgram Constraints(ConvexProgram program)
    {
        var native = new NativeProgram();
        for (int i = 0; i < program.VariableCount; i++)
        {
            native.AddVariable(program.Lower[i], program.Upper[i]);
        }

        foreach (Row row in program.Rows.Where(row => row.Body.IsLinear))
        {
            native.AddRow(row.Body.Linear, row.Lower, row.Upper);
        }

        return native;
    }

    public static NativeAnswer Optimum(ConvexProgram program, SolveContext context)
    {
        NativeProgram native = Constraints(program);
        native.AddCosts(program.Objective.Linear);
        return Simplex.Solve(native, context);
    }

    /// <summary>
    /// A point that meets the linear rows, well inside the domain of the terms and near a guess; null if GLOP finds none.
    /// </summary>
    public static double[]? FirstPoint(ConvexProgram program, SolveContext context) => FirstPoint(program, context, out _);

    /// <summary>As the other, with the reason if there is no point. It is infeasibility only if GLOP says just that.</summary>
    public static double[]? FirstPoint(ConvexProgram program, SolveContext context, out StopReason reason)
    {
        reason = StopReason.Converged;
        (double[] guess, bool[] needsPositive) = Guess(program, context.Settings.Start);
        double[] clamped = Clamped(program, guess);
        if (program.Rows.All(row => !row.Body.IsLinear || Holds(row, clamped)))
        {
            return clamped;
        }

        NativeProgram native = Constraints(program);
        int worstShortfall = native.AddVariable(0, cost: DomainPenalty);
        foreach (int i in Enumerable.Range(0, guess.Length).Where(i => !double.IsNaN(guess[i])))
        {
            SparseVector variable = SparseVector.Unit(i);
            native.AddRow(variable.Plus(native.AddVariable(0, cost: 1), 1).Plus(native.AddVariable(0, cost: 1), -1), guess[i], guess[i]);
            if (needsPositive[i])
            {
                // If the rows hold one variable at 0, the common shortfall is lost, and each other variable needs a reason of its
                // own to stay off 0.
                native.AddRow(variable.Plus(worstShortfall, guess[i]), guess[i]);
                native.AddRow(variable.Plus(native.AddVariable(0, cost: DomainPenalty), 1), LeastShareOfGuess * guess[i]);
            }
        }

        NativeAnswer answer = Simplex.Solve(native, context);
        reason = !context.Guard.HasTime() ? StopReason.TimeLimit
            : answer.Status == SolveStatus.INFEASIBLE ? StopReason.Infeasible
            : StopReason.Failed;
        return answer.HasSolution ? Clamped(program, answer.Point) : null;
    }

    public static double[] Clamped(ConvexProgram program, double[] point) =>
        [.. Enumerable.Range(0, program.VariableCount)
            .Select(i => Math.Clamp(double.IsNaN(point[i]) ? 0 : point[i], program.Lower[i], program.Upper[i]))];

    /// <summary>A first guess at one argument. A steep barrier holds it at the budget; a flat one hardly cares.</summary>
    public static double Typical(ConvexFunction function, int i)
    {
        if (function is not PowerBarrier barrier || !barrier.NeedsPositive(i))
        {
            return 1.0 / function.Dimension;
        }

        double pull = Math.Min(barrier.Q, 1);
        return Math.Max(Math.Exp(pull * barrier.LogBudgets[i]) * Math.Pow(barrier.Dimension, pull - 1), LeastGuess);
    }

    private static bool Holds(Row row, double[] x)
    {
        (double value, double rounding) = (row.Body.Linear.Dot(x), RowRoundOff * row.Body.Linear.DotOfMagnitudes(x));
        return value >= row.Lower - rounding && value <= row.Upper + rounding;
    }

    // NaN stands for no preference.
    private static (double[] Guess, bool[] NeedsPositive) Guess(ConvexProgram program, double[]? start)
    {
        double[] guess = [.. Enumerable.Repeat(double.NaN, program.VariableCount)];
        bool[] needsPositive = new bool[guess.Length];

        // The steepest term has the last word.
        foreach (Term term in program.Terms.OrderBy(term => term.Function is PowerBarrier barrier ? barrier.Q : -1))
        {
            for (int i = 0; i < term.Dimension; i++)
            {
                bool endsAtZero = term.Function is SeparableFunction separable && separable.NeedsPositive(i);
                needsPositive[term.Start + i] |= endsAtZero;
                guess[term.Start + i] = endsAtZero || double.IsNaN(guess[term.Start + i])
                    ? Typical(term.Function, i)
                    : guess[term.Start + i];
            }

            if (term.ScaleVariable is int t)
            {
                (guess[t], needsPositive[t]) = (1, needsPositive[t] || !term.Function.IsHomogeneous);
            }
        }

        // A start that lies outside the domain, or where a steep barrier overflows, is of no use.
        bool isUsable = start is not null && program.Terms.All(term => Math.Abs(term.Value(start)) < HugeValue * term.Weight);
        return (isUsable ? [.. start!.Select((value, i) => needsPositive[i] && value < 0 ? guess[i] : value)] : guess, needsPositive);
    }
}
