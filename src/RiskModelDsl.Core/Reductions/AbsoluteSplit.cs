using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Reductions;

/// <summary>
/// Writes each |u| as p + m, with p, m ≥ 0 and the row u − p + m = 0, unless the bounds fix the sign of u.
/// Each new variable stands in one short row only, so it can be eliminated without cancellation.
/// </summary>
internal static class AbsoluteSplit
{
    public static Reduction Apply(ConvexProgram program) => TermLowering.Apply<AbsoluteSum>(program, Lower);

    private static LoweredTerm Lower(ProgramBuilder builder, string name, Term term, AbsoluteSum function)
    {
        double[] signs = new double[term.Dimension];
        int[] rows = new int[term.Dimension];
        double[] costs = new double[builder.VariableCount + (2 * term.Dimension)];
        for (int i = 0; i < term.Dimension; i++)
        {
            (int variable, double center) = (term.Start + i, term.Center.IsEmpty ? 0 : term.Center[i]);
            signs[i] = function.Costs[i] == 0 ? 1 : center == 0 ? SignOf(builder.Original, variable) : 0;
            costs[variable] = signs[i] * function.Costs[i];
            if (signs[i] == 0)
            {
                int parts = builder.AddVariables(2, 0);
                costs[parts] = costs[parts + 1] = function.Costs[i];
                (SparseVector u, double offset) = term.ScaleVariable is int t
                    ? (SparseVector.Unit(variable).Plus(t, -center), 0)
                    : (SparseVector.Unit(variable), center);
                rows[i] = builder.AddRow(name, u.Plus(new SparseVector([parts, parts + 1], [-1, 1])), offset, offset);
            }
        }

        return new LoweredTerm(
            new ConvexSum(SparseVector.FromDense(costs)),
            (y, weight) => [.. signs.Select((sign, i) => sign != 0 ? sign : y[rows[i]] / (weight * function.Costs[i]))]);
    }

    private static int SignOf(ConvexProgram program, int variable) =>
        program.Lower[variable] >= 0 ? 1 : program.Upper[variable] <= 0 ? -1 : 0;
}
