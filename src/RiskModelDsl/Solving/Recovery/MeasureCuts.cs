using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solving;

/// <summary>
/// A user's risk measure has a kink where it is 0, which no Newton step finds. Being homogeneous, it lies above ∇f(v)ᵀu for any v,
/// and the largest of enough such cuts has the same kink. Their multipliers say which mix of gradients is the subgradient there.
/// </summary>
internal sealed class MeasureCuts
{
    private const int MostRounds = 20;

    // A measure below this share of its natural size is near its kink. Elsewhere it is smooth, and cuts would not help.
    private const double NearKink = 1e-6;

    // Within this of the origin each cut only shrinks the point, while the duals hold at the origin too. So that is offered.
    private const double NearOrigin = 1e-2;

    private readonly ConvexProgram program;
    private readonly ProgramBuilder builder;
    private readonly ConvexSum objective;
    private readonly List<Measure> measures = [];

    private MeasureCuts(ConvexProgram program)
    {
        (this.program, builder) = (program, new ProgramBuilder(program));
        objective = Rewritten(program.Objective);
        for (int r = 0; r < program.Rows.Count; r++)
        {
            Row row = program.Rows[r];
            builder.Rows[r] = new Row(row.Name, Rewritten(row.Body), row.Lower, row.Upper);
        }
    }

    /// <summary>The program with the cuts so far in place of each measure.</summary>
    private Reduction Reduction => new(builder.Build(objective), start => [.. start, .. new double[measures.Count]], Undo);

    public static void Try(Restatement restatement)
    {
        if (!restatement.Program.Terms.Any(IsMeasure))
        {
            return;
        }

        var cuts = new MeasureCuts(restatement.Program);
        for (int round = 0; round < MostRounds && restatement.Try(cuts.Reduction) is { } solution; round++)
        {
            if (Vectors.SumOfMagnitudes(solution.Point) < NearOrigin)
            {
                Reduction cut = cuts.Reduction;
                restatement.Try(new(cut.Program, cut.MapStart, near => cut.MapBack(near with { Point = new double[near.Point.Length] })));
            }

            if (!cuts.TryCut(solution.Point))
            {
                return;
            }
        }
    }

    private static bool IsMeasure(Term term) => term.Function is SmoothFunction { IsHomogeneous: true };

    /// <summary>Adds the cuts that touch the measures at a point. False if by the cuts so far none is near its kink there.</summary>
    private bool TryCut(double[] point)
    {
        bool IsNearKink(Measure measure) =>
            measure.Cuts.TrueForAll(cut => builder.Rows[cut.Row].Body.Linear.Dot([.. point, .. new double[measures.Count]])
                <= NearKink * measure.Unit * Math.Max(Vectors.SumOfMagnitudes(point), 1));
        return measures.Exists(IsNearKink) && measures.FindAll(measure => TryCut(measure, [.. measure.Term.Argument(point)])).Count > 0;
    }

    private ConvexSum Rewritten(ConvexSum sum)
    {
        (SparseVector linear, double constant) = (sum.Linear, sum.Constant);
        foreach (Term term in sum.Terms.Where(IsMeasure))
        {
            var measure = new Measure(term, builder.AddVariables(1), new ConvexSum(term).SlopeSize() / term.Weight, []);
            measures.Add(measure);
            (linear, constant) = (linear.Plus(measure.Variable, term.Weight * measure.Unit), constant - (term.Weight * measure.Unit));
            for (int k = 0; k < 2 * term.Dimension; k++)
            {
                TryCut(measure, [.. Enumerable.Range(0, term.Dimension).Select(i => i != k / 2 ? 0.0 : k % 2 == 0 ? 1 : -1)]);
            }
        }

        return new ConvexSum(linear, [.. sum.Terms.Where(term => !IsMeasure(term))], constant);
    }

    private bool TryCut(Measure measure, double[] at)
    {
        double[] gradient = new double[at.Length];
        measure.Term.Function.Gradient(at, gradient);
        if (!Array.TrueForAll(gradient, double.IsFinite) || Vectors.SumOfMagnitudes(at) == 0)
        {
            return false;
        }

        SparseVector cut = SparseVector.FromDense(gradient, measure.Term.Start).Plus(measure.Variable, -measure.Unit);
        int row = builder.AddRow("risk", cut, double.NegativeInfinity, -measure.Unit);
        measure.Cuts.Add((row, Vectors.Scaled(at, 1 / Vectors.SumOfMagnitudes(at))));
        return true;
    }

    private Solution Undo(Solution solution)
    {
        double[] prices = solution.Multipliers;
        double[] Dual(Measure measure) =>
            [.. measure.Cuts
                .Where(cut => prices.ElementAtOrDefault(cut.Row) > 0)
                .SelectMany(cut => Vectors.Scaled(cut.At, prices[cut.Row]))];
        return measures.Aggregate(
            solution with { Point = solution.Point[..program.VariableCount], Multipliers = [.. prices.Take(program.Rows.Count)] },
            (partial, measure) => partial.WithDual(measure.Term, Dual(measure)));
    }

    /// <summary>The measure is Unit · (variable − 1). A variable that vanished at the kink would leave a backend no scale.</summary>
    private sealed record Measure(Term Term, int Variable, double Unit, List<(int Row, double[] At)> Cuts);
}
