using RiskModelDsl.Programs;

namespace RiskModelDsl.Reductions;

/// <summary>What stands for a kinked term once it is written with variables and rows of its own.</summary>
/// <param name="Body">The new expression for the term's function, without the term's weight.</param>
/// <param name="Dual">Gives the dual vector, from the multipliers of the new program and the weight of the term in the Lagrangian.</param>
internal sealed record LoweredTerm(ConvexSum Body, Func<double[], double, double[]> Dual);

/// <summary>Replaces terms wherever they stand, in the objective or in a row, and recovers their duals afterwards.</summary>
internal static class TermLowering
{
    private const int InObjective = -1;

    /// <summary>New variables start at 0. The function that lowers a term is given the name that its rows should carry.</summary>
    public static Reduction Apply<TFunction>(ConvexProgram program, Func<ProgramBuilder, string, Term, TFunction, LoweredTerm> lower)
        where TFunction : KinkedFunction => Apply(program, _ => true, lower);

    /// <summary>The same, for some functions of the kind.</summary>
    public static Reduction Apply<TFunction>(
        ConvexProgram program, Func<TFunction, bool> isChosen, Func<ProgramBuilder, string, Term, TFunction, LoweredTerm> lower)
        where TFunction : KinkedFunction
    {
        bool IsLowered(Term term) => term.Function is TFunction function && isChosen(function);
        if (!program.Terms.Any(IsLowered))
        {
            return Reduction.None(program);
        }

        var builder = new ProgramBuilder(program);
        var lowered = new List<(Term Term, int Row, LoweredTerm Form)>();
        ConvexSum Rewrite(ConvexSum sum, string name, int row)
        {
            var rewritten = new ConvexSum(sum.Linear, [.. sum.Terms.Where(term => !IsLowered(term))], sum.Constant);
            foreach (Term term in sum.Terms.Where(IsLowered))
            {
                lowered.Add((term, row, lower(builder, name, term, (TFunction)term.Function)));
                rewritten = rewritten.Plus(lowered[^1].Form.Body.Times(term.Weight));
            }

            return rewritten;
        }

        ConvexSum objective = Rewrite(program.Objective, "objective", InObjective);
        for (int r = 0; r < program.Rows.Count; r++)
        {
            Row row = program.Rows[r];
            builder.Rows[r] = row.Body.IsLinear ? row : new Row(row.Name, Rewrite(row.Body, row.Name, r), row.Lower, row.Upper);
        }

        int added = builder.VariableCount - program.VariableCount;
        return new Reduction(builder.Build(objective), start => [.. start, .. new double[added]], solution =>
            Undo(program, solution.Multipliers.Length == builder.Rows.Count ? lowered : [], solution));
    }

    private static Solution Undo(ConvexProgram program, List<(Term Term, int Row, LoweredTerm Form)> lowered, Solution solution)
    {
        double[] multipliers = solution.Multipliers;
        solution =
            solution with { Point = solution.Point[..program.VariableCount], Multipliers = [.. multipliers.Take(program.Rows.Count)] };
        foreach ((Term term, int row, LoweredTerm form) in lowered)
        {
            double weight = term.Weight * (row == InObjective ? 1 : multipliers[row]);
            solution = weight > 0 ? solution.WithDual(term, form.Dual(multipliers, weight)) : solution;
        }

        return solution;
    }
}
