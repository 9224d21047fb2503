using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solving;

/// <summary>
/// A curved row that allows one point has no finite multiplier. As a penalty of weight λ, it leaves the minimum within 1/λ of that
/// point, and is violated by 1/λ².
/// </summary>
internal static class RowPenalty
{
    private const int MostRows = 2;

    // As multiples of the objective's slope. The first meets the default tolerance; the smaller ones suit a row that leaves some room.
    private static readonly double[] Weights = [1e9, 1e11, 1e6, 1e3];

    public static void Try(Restatement restatement)
    {
        (ConvexProgram program, Solution failed) = (restatement.Program, restatement.Failed);
        double slope = double.MaxNumber(program.Objective.SlopeSize(), Vectors.MaxMagnitude(program.Objective.Gradient(failed.Point)));
        IEnumerable<int> curved = Enumerable.Range(0, failed.Multipliers.Length)
            .Where(r => failed.Multipliers[r] != 0 && !program.Rows[r].Body.IsLinear)
            .OrderByDescending(r => Math.Abs(failed.Multipliers[r]) * program.Rows[r].Body.SlopeSize());
        foreach (int row in curved.Take(MostRows))
        {
            foreach (double weight in Weights)
            {
                restatement.Try(Penalised(program, row, weight * slope / program.Rows[row].Body.SlopeSize()));
            }
        }
    }

    private static Reduction Penalised(ConvexProgram program, int row, double weight) => new(
        program.With(program.Objective.Plus(program.Rows[row].Body.Times(weight)), [.. program.Rows.Where((_, r) => r != row)]),
        start => start,
        solution =>
        {
            double[] others = solution.Multipliers.Length > 0 ? solution.Multipliers : new double[program.Rows.Count - 1];
            return solution with { Multipliers = [.. others[..row], weight, .. others[row..]] };
        });
}
