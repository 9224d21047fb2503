using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>
/// A program whose central path stays bounded, for when the true one's does not. Every inequality may give way by one slack at a penalty,
/// which gives the feasible set an interior and caps the multipliers; a box does the same for the variables. An optimum that uses
/// neither the slack nor the box is the true one.
/// </summary>
/// <param name="Penalty">Of the slack, as a multiple of the objective's slopes.</param>
/// <param name="Reach">The half-width of the box.</param>
internal readonly record struct ElasticRelaxation(double Penalty, double Reach)
{
    // Multipliers that sum to this share of the penalty have reached its cap, but for the path's own error.
    private const double WholePenalty = 0.99;

    /// <summary>A mild one first, which is better conditioned; then one for large multipliers and leveraged optima.</summary>
    public static ElasticRelaxation[] InOrder { get; } = [new(Penalty: 1e2, Reach: 1e1), new(Penalty: 1e5, Reach: 1e3)];

    /// <summary>A solution that is not the true one comes back as <see cref="StopReason.Stalled"/>.</summary>
    public Reduction Apply(ConvexProgram program)
    {
        ConvexProgram boxed = program.Boxed(Reach);
        double[] lower = [.. boxed.Lower, 0];
        double[] upper = [.. boxed.Upper, Reach];
        int slack = program.VariableCount;
        double penalty = Penalty * (program.Objective.SlopeSize() is > 0 and var size ? size : 1);
        ConvexSum objective = program.Objective.Plus(new ConvexSum(SparseVector.Unit(slack, penalty)));

        bool IsOnBox(double x, int i) => (x <= lower[i] && x > program.Lower[i]) || (x >= upper[i] && x < program.Upper[i]);
        double Pull(double y, int r) => program.Rows[r].IsEquality ? 0 : Math.Abs(y) * program.Rows[r].Body.SlopeSize();

        // Rows that pull on the slack with all of its penalty are using it, by however little.
        bool IsTrue(Solution solution) =>
            solution.Point[slack] == 0 && solution.Multipliers.Select(Pull).Sum() < WholePenalty * penalty
                && !solution.Point[..slack].Where(IsOnBox).Any();

        return new Reduction(
            new ConvexProgram(objective, lower, upper, [.. program.Rows.Select(row => Elastic(row, slack))]),
            start => [.. start, 0],
            solution => solution with
            {
                Reason = solution.Reason == StopReason.Converged && !IsTrue(solution) ? StopReason.Stalled : solution.Reason,
                Point = solution.Point[..slack],
            });
    }

    private static Row Elastic(Row row, int slack)
    {
        int side = (double.IsFinite(row.Lower) ? 1 : 0) - (double.IsFinite(row.Upper) ? 1 : 0);
        var giving = new ConvexSum(SparseVector.Unit(slack, side * row.Body.SlopeSize()));
        return side == 0 ? row : new Row(row.Name, row.Body.Plus(giving), row.Lower, row.Upper);
    }
}
