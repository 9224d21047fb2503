using RiskModelDsl.Numerics;

namespace RiskModelDsl.Programs;

/// <summary>
/// Writes a block of scenarios as variables and linear rows (Rockafellar and Uryasev; Chekhlov, Uryasev and Zabarankin for drawdowns).
/// Returns are divided by their typical size, so that the new variables are about as large as the old ones.
/// </summary>
internal static class ScenarioExpansion
{
    public static Reduction Apply(ConvexProgram program) => TermLowering.Apply<ScenarioFunction>(program, Lower);

    private static LoweredTerm Lower(ProgramBuilder builder, string name, Term term, ScenarioFunction function)
    {
        int count = function.DualLength;
        double unit = Vectors.Sum(function.Spread) is > 0 and var total ? total / function.Dimension : 1;
        bool isNorm = function.Measure == ScenarioMeasure.NormOfLosses;
        int excess = builder.AddVariables(count, isNorm ? double.NegativeInfinity : 0);
        int threshold = function.Measure is ScenarioMeasure.TailLoss or ScenarioMeasure.TailDrawdown ? builder.AddVariables(1) : -1;
        int drawdown = function.Measure == ScenarioMeasure.TailDrawdown ? builder.AddVariables(count, 0) : -1;

        // Each scenario's row says that its loss is covered: by its excess and the threshold, or by the growth of the drawdown.
        int firstRow = builder.Rows.Count;
        for (int t = 0; t < count; t++)
        {
            SparseVector cover = drawdown >= 0 ? SparseVector.Unit(drawdown + t).Plus(drawdown + t - 1, t > 0 ? -1 : 0)
                : SparseVector.Unit(excess + t).Plus(threshold, threshold >= 0 ? 1 : 0);
            builder.AddRow(name, SparseVector.FromDense(function.Scenario(t), term.Start).Times(1 / unit).Plus(cover), 0);
        }

        for (int t = 0; drawdown >= 0 && t < count; t++)
        {
            builder.AddRow(name, new SparseVector([excess + t, threshold, drawdown + t], [1, 1, -1]), 0);
        }

        ConvexSum body = isNorm
            ? new ConvexSum(new Term(new Norm(FactorOperator.Identity(count)), function.Weight, excess))
            : new ConvexSum(SparseVector.FromDense(Vectors.Filled(count, function.Weight), excess).Plus(threshold, threshold >= 0 ? 1 : 0));
        return new LoweredTerm(body.Times(unit), (y, weight) => Vectors.Scaled(y.AsSpan(firstRow, count), -1 / (weight * unit)));
    }
}
