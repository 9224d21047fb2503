using RiskModelDsl.Certificates;
using RiskModelDsl.Compilation;
using RiskModelDsl.Expressions;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solving;

/// <summary>The convex program that stands for a non-convex problem near some weights. Any backend that takes it can solve it.</summary>
internal static class Surrogate
{
    // The tangent of a non-convex rule may be out of reach, so it can be broken, at this multiple of the objective's slope.
    private const double ViolationPenalty = 1e3;

    /// <summary>The convex part of the objective. A ratio f/d becomes f − λd, with the λ that gives it the ratio's slope here.</summary>
    public static ConvexSum ConvexObjective(Compiled compiled, double[] weights)
    {
        var probe = new Probe(compiled.PointAt(weights));
        if (compiled.Divisor is not { Barrier: { Function: PowerBarrier barrier } term } divisor)
        {
            return compiled.Divisor is null || compiled.Divisor.Value(probe.Point) > 0
                ? compiled.TangentAt(probe).Objective
                : compiled.Program.Objective;
        }

        double logPrice =
            Math.Log(compiled.Degree * compiled.ObjectiveAt(probe)) + ((1 - barrier.Q) * divisor.Mean.Value(term.Argument(probe.Point)));
        logPrice = double.IsFinite(logPrice) ? logPrice : Math.Log(compiled.Program.Objective.SlopeSize());
        double weight = compiled.Degree * Math.Abs(compiled.ObjectiveAt(probe));
        return compiled.Program.Objective.Plus(new ConvexSum(BarrierForm.Multiplied(term, logPrice - Math.Log(weight)).Times(weight)));
    }

    /// <summary>The program, and the way back to the variables and rows of <see cref="Linearisation.Tangent"/>.</summary>
    public static Reduction Build(Compiled compiled, Linearisation tangents, ConvexSum objective, double slopeSize)
    {
        ConvexProgram program = compiled.Program.With(objective, [.. compiled.Program.Rows, .. tangents.Rows]);
        if (!compiled.Problem.Mandate.IsNonConvex)
        {
            return Reduction.None(program);
        }

        var builder = new ProgramBuilder(program);
        for (int r = 0; r < compiled.Sources.Count; r++)
        {
            Row row = program.Rows[r];
            if (compiled.Sources[r].Rule?.Shape == Shape.NonConvex)
            {
                int Slack(double bound) => builder.AddVariables(1, 0, double.IsFinite(bound) ? double.PositiveInfinity : 0);
                ConvexSum give = Elastic.Give(row, Slack(row.Upper), 1).Plus(Elastic.Give(row, Slack(row.Lower), -1));
                builder.Rows[r] = new Row(row.Name, row.Body.Plus(give), row.Lower, row.Upper);
            }
        }

        int added = builder.VariableCount - program.VariableCount;
        var penalty = new ConvexSum(SparseVector.FromDense(Vectors.Filled(added, ViolationPenalty * slopeSize), program.VariableCount));
        return new Reduction(
            builder.Build(objective.Plus(penalty)),
            start => [.. start, .. new double[added]],
            solution => solution with { Point = solution.Point[..program.VariableCount] });
    }
}
