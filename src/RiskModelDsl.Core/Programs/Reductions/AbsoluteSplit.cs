using RiskModelDsl.Numerics;

namespace RiskModelDsl.Programs;

/// <summary>Writes each |u| as a variable a with the rows a − u ≥ 0 and a + u ≥ 0, unless the bounds fix the sign of u.</summary>
internal static class AbsoluteSplit
{
    public static Reduction Apply(ConvexProgram program) => TermLowering.Apply<AbsoluteSum>(program, Lower);

    private static LoweredTerm Lower(ProgramBuilder builder, string name, Term term, AbsoluteSum function)
    {
        double[] signs = new double[term.Dimension];
        int[] firstRows = new int[term.Dimension];
        double[] costs = new double[builder.VariableCount + term.Dimension];
        for (int i = 0; i < term.Dimension; i++)
        {
            (int variable, double center) = (term.Start + i, term.Center.IsEmpty ? 0 : term.Center[i]);
            signs[i] = function.Costs[i] == 0 ? 1 : center == 0 ? SignOf(builder.Original, variable) : 0;
            costs[variable] = signs[i] * function.Costs[i];
            if (signs[i] == 0)
            {
                int size = builder.AddVariables(1);
                costs[size] = function.Costs[i];
                (SparseVector u, double offset) = term.ScaleVariable is int t
                    ? (SparseVector.Unit(variable).Plus(t, -center), 0)
                    : (SparseVector.Unit(variable), center);
                firstRows[i] = builder.AddRow(name, u.Times(-1).Plus(size, 1), -offset);
                builder.AddRow(name, u.Plus(size, 1), offset);
            }
        }

        return new LoweredTerm(
            new ConvexSum(SparseVector.FromDense(costs)),
            (y, weight) => [.. signs.Select((sign, i) => sign != 0 ? sign : (y[firstRows[i] + 1] - y[firstRows[i]]) / (weight * function.Costs[i]))]);
    }

    private static int SignOf(ConvexProgram program, int variable) => program.Lower[variable] >= 0 ? 1 : program.Upper[variable] <= 0 ? -1 : 0;
}
