using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Reductions;

/// <summary>Writes a row ‖Gu‖ ≤ 0 as the equations Gu = 0. As a norm it has no interior, and its tangents never reach it.</summary>
internal static class ZeroNorms
{
    public static Reduction Apply(ConvexProgram program)
    {
        Reduction reduction = Reduction.None(program);
        for (int r = 0; r < program.Rows.Count; r++)
        {
            if (program.Rows[r] is { Upper: 0, Body: { Linear.Count: 0, Terms: [{ Function: Norm }] } })
            {
                int row = r;
                reduction = reduction.Then(current => Replace(current, row));
            }
        }

        return reduction;
    }

    private static Reduction Replace(ConvexProgram program, int r)
    {
        (string name, Term term) = (program.Rows[r].Name, program.Rows[r].Body.Terms[0]);
        var builder = new ProgramBuilder(program);
        builder.Rows[r] = Row.Free(name);
        foreach ((SparseVector coefficients, double constant) in ((Norm)term.Function).Operator.RootRows().Select(term.Affine))
        {
            builder.AddRow(name, coefficients.Times(term.Weight), -constant * term.Weight, -constant * term.Weight);
        }

        return new Reduction(builder.Build(program.Objective), start => start, solution => Undo(solution, term, r, program.Rows.Count));
    }

    // The equations' multipliers are the row's multiplier times the norm's dual vector.
    private static Solution Undo(Solution solution, Term term, int r, int rowCount)
    {
        if (solution.Multipliers.Length == 0)
        {
            return solution;
        }

        (double[] multipliers, double[] dual) = (solution.Multipliers[..rowCount], solution.Multipliers[rowCount..]);
        multipliers[r] = Math.Sqrt(Vectors.Dot(dual, dual));
        return (solution with { Multipliers = multipliers })
            .WithDual(term, Vectors.Scaled(dual, multipliers[r] > 0 ? 1 / multipliers[r] : 0));
    }
}
