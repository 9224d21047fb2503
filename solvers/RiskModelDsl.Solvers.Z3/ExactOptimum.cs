using RiskModelDsl.Exact;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.Z3;

/// <summary>
/// Solves a linear or mixed-integer linear program exactly. Z3's <c>minimize</c> gives some point even where there is no optimum, so its
/// answer is confirmed: by multipliers that meet the optimality conditions, and with integers by asking for a better point.
/// </summary>
internal sealed class ExactOptimum(string executable, ConvexProgram program, IterationGuard guard, CancellationToken cancellation)
{
    private readonly ExactValue objective = ExactValue.Affine(program.Objective.Linear);
    private readonly ExactValue[] rows = [.. program.Rows.Select(row => ExactValue.Affine(row.Body.Linear))];

    public Solution Solve()
    {
        Statement[] constraints =
        [
            .. Enumerable.Range(0, program.VariableCount)
                .Select(i => Variable(i).Between(program.Lower[i], program.Upper[i])),
            .. program.Rows.Select((row, r) => rows[r].Between(row.Lower, row.Upper)),
        ];
        var question = new Question(program.VariableCount, constraints) { Integers = program.Integers, Minimise = objective };
        Solution? best = null;
        bool holdsIntegers = false;
        while (guard.TryBeginIteration())
        {
            Decision found = Ask(question);
            if (found.Reason != StopReason.Converged)
            {
                return found.Reason == StopReason.Infeasible && best is not null ? Proved(best) : Stopped(found, best);
            }

            Decision prices = Ask(new Question(Math.Max(rows.Length, 1), OptimalityConditions(found.Point)));
            best = guard.Finish(StopReason.Converged, Doubles(found.Point), Doubles(prices.Point.Take(rows.Length)));
            if (prices.Reason == StopReason.Converged && program.Integers.Count == 0)
            {
                return best;
            }

            Decision ray = prices.Reason == StopReason.Infeasible ? Ask(new Question(program.VariableCount, EndlessDescent())) : prices;
            if (ray.Reason is StopReason.Failed or StopReason.TimeLimit
                || (prices.Reason, ray.Reason) is (StopReason.Infeasible, StopReason.Converged))
            {
                return Stopped(ray.Reason == StopReason.Converged ? new Decision(StopReason.Unbounded) : ray, best);
            }

            // Asked only for better points, Z3 can creep up on the optimum of one choice of integers without end. Held there, it cannot.
            holdsIntegers = !holdsIntegers && program.Integers.Count > 0 && prices.Reason == StopReason.Infeasible;
            Statement isBetter = objective.Below(objective.At(found.Point));
            question = question with { Statements = [.. constraints, .. holdsIntegers ? IntegersOf(found.Point) : [isBetter]] };
        }

        return Stopped(new Decision(StopReason.IterationLimit), best);
    }

    private static ExactValue Variable(int index) => ExactValue.Affine(SparseVector.Unit(index));

    private static double[] Doubles(IEnumerable<Rational> values) => [.. values.Select(value => value.ToDouble())];

    // A multiplier may be positive only where the upper bound binds, and negative only where the lower one does.
    private static Statement MayPush(ExactValue force, Rational value, double lower, double upper) =>
        force.Between(Binds(value, lower) ? double.NegativeInfinity : 0, Binds(value, upper) ? double.PositiveInfinity : 0);

    private static bool Binds(Rational value, double bound) => double.IsFinite(bound) && value == Rational.Of(bound);

    private static Statement StaysInside(ExactValue change, double lower, double upper) =>
        change.Between(double.IsFinite(lower) ? 0 : lower, double.IsFinite(upper) ? 0 : upper);

    private Statement[] IntegersOf(Rational[] point) =>
        [.. program.Integers.Select(i => Variable(i).Between(point[i].ToDouble(), point[i].ToDouble()))];

    private Decision Ask(Question question) => Z3Process.Ask(executable, question, guard.TimeLeft, cancellation);

    private Solution Proved(Solution best) =>
        best with { Iterations = guard.Iterations, ObjectiveBound = program.Objective.Value(best.Point) };

    private Solution Stopped(Decision why, Solution? best) =>
        guard.Finish(why.Reason, best?.Point ?? [], best?.Multipliers ?? []) with { Message = why.Message };

    /// <summary>Over the rows' multipliers y, with the integers held: −(c + Aᵀy) is the multiplier of each variable's bounds.</summary>
    private Statement[] OptimalityConditions(Rational[] point)
    {
        SparseVector[] columns = [.. point.Select(_ => SparseVector.Empty)];
        for (int r = 0; r < rows.Length; r++)
        {
            SparseVector row = program.Rows[r].Body.Linear;
            for (int k = 0; k < row.Count; k++)
            {
                columns[row.Indices[k]] = columns[row.Indices[k]].Plus(r, -row.Values[k]);
            }
        }

        double[] costs = new double[point.Length];
        program.Objective.Linear.AddTo(costs, 1);
        return
        [
            .. program.Rows.Select((row, r) => MayPush(Variable(r), rows[r].At(point), row.Lower, row.Upper)),
            .. Enumerable.Range(0, point.Length).Except(program.Integers)
                .Select(i => MayPush(ExactValue.Affine(columns[i], -costs[i]), point[i], program.Lower[i], program.Upper[i])),
        ];
    }

    /// <summary>Over a direction that no constraint ends, and along which the objective falls.</summary>
    private Statement[] EndlessDescent() =>
    [
        objective.Between(double.NegativeInfinity, -1),
        .. Enumerable.Range(0, program.VariableCount)
            .Select(i => StaysInside(Variable(i), program.Lower[i], program.Upper[i])),
        .. program.Rows.Select((row, r) => StaysInside(rows[r], row.Lower, row.Upper)),
    ];
}
