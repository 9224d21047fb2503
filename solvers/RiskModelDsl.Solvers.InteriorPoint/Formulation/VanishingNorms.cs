using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>
/// Writes a row ‖Gu‖ ≤ 0, whose cone has no interior, as the equations Gu = 0. Their multipliers ν give the row the price ‖ν‖ and
/// the norm the dual ν/‖ν‖.
/// </summary>
internal static class VanishingNorms
{
    public static Reduction Apply(ConvexProgram program) => Enumerable.Range(0, program.Rows.Count)
        .Where(r => program.Rows[r] is { Upper: 0, Body: { Linear.Count: 0, Terms: [{ Function: Norm }] } })
        .Aggregate(Reduction.None(program), (done, r) => done.Then(partial => Rewrite(partial, r)));

    private static Reduction Rewrite(ConvexProgram program, int index)
    {
        (Row row, int first) = (program.Rows[index], program.Rows.Count);
        Term term = row.Body.Terms[0];
        FactorOperator root = ((Norm)term.Function).Operator.AsFactors();
        Row[] equations = [.. Enumerable.Range(0, root.RootLength).Select(k => Equation(row.Name, term, RootRow(root, k)))];
        Row[] rows = [.. program.Rows, .. equations];
        rows[index] = Row.Linear(row.Name, SparseVector.Empty, double.NegativeInfinity, double.PositiveInfinity);
        return new Reduction(program.With(rows: rows), start => start, solution =>
        {
            (double[] multipliers, double[] prices) = (solution.Multipliers[..first], solution.Multipliers[first..]);
            double length = Math.Sqrt(Vectors.Dot(prices, prices));
            multipliers[index] = length / term.Weight;
            return (solution with { Multipliers = multipliers }).WithDual(term, Vectors.Scaled(prices, length > 0 ? 1 / length : 0));
        });
    }

    private static SparseVector RootRow(FactorOperator root, int k) => k < root.FactorCount
        ? SparseVector.FromDense(root.Factor(k))
        : SparseVector.Empty.Plus(k - root.FactorCount, Math.Sqrt(root.Specific[k - root.FactorCount]));

    private static Row Equation(string name, Term term, SparseVector g)
    {
        double level = term.Center.IsEmpty ? 0 : g.Dot(term.Center);
        var moved = new SparseVector([.. g.Indices.ToArray().Select(i => term.Start + i)], [.. g.Values]);
        return term.ScaleVariable is int t ? Row.Linear(name, moved.Plus(t, -level), 0, 0) : Row.Linear(name, moved, level, level);
    }
}
