using RiskModelDsl.Compilation;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solving;

/// <summary>Seeks a direction in which the weights can go on for ever while the objective improves.</summary>
internal static class Unboundedness
{
    private const string Remedy = "Bound the weights with 'box', 'gross_exposure' or 'budget'.";

    // t · f(d/t) tends to f's slope far out along d as t falls.
    private const double Nearness = 1e-3;

    /// <summary>Null unless a certified program gives such a direction from a feasible point.</summary>
    public static Result? Explain(Compiled compiled, SolveRun run) =>
        Explain(compiled, run, readsUsers: false)
            ?? (compiled.Program.Terms.Any(IsUsers) ? Explain(compiled, run, readsUsers: true) : null);

    // Nothing is known of a user's function far out. It is first taken to be flat there, and then read at a distance.
    private static Result? Explain(Compiled compiled, SolveRun run, bool readsUsers)
    {
        ConvexProgram program = compiled.Program;
        var builder = new ProgramBuilder(new ConvexProgram(
            ConvexSum.Zero,
            [.. program.Lower.ToArray().Select(bound => double.IsFinite(bound) ? 0.0 : -1)],
            [.. program.Upper.ToArray().Select(bound => double.IsFinite(bound) ? 0.0 : 1)],
            []));
        int? nearness = readsUsers ? builder.AddVariables(1, Nearness, Nearness) : null;
        foreach (Row row in program.Rows)
        {
            ConvexSum far = FarSlope(row.Body, builder, nearness);
            if (far.Linear.Count == 0 && far.Terms.All(term => term.Function is Norm))
            {
                // Norms that are at most 0 are equations, which a backend meets far more surely.
                far.Terms.ToList().ForEach(term => ForbidRisk(builder, term, ((Norm)term.Function).Operator));
                continue;
            }

            builder.Rows.Add(
                new Row(row.Name, far, double.IsFinite(row.Lower) ? 0 : row.Lower, double.IsFinite(row.Upper) ? 0 : row.Upper));
        }

        ConvexSum slope = FarSlope(program.Objective, builder, nearness);
        if (Descent(compiled, builder.Build(slope), run) is { } direction)
        {
            return Unbounded(compiled, direction);
        }

        // A barrier has no slope far out, yet keeps falling: without limit for q ≤ 1, and toward a limit otherwise.
        builder.Rows.Add(new Row("objective", slope, double.NegativeInfinity, 0));
        IEnumerable<Term> barriers = program.Objective.Terms.Where(term => term.Function is PowerBarrier);
        foreach (Term term in barriers.OrderBy(term => ((PowerBarrier)term.Function).Q))
        {
            var barrier = (PowerBarrier)term.Function;
            SparseVector growth = SparseVector.FromDense(
                [.. Enumerable.Range(0, term.Dimension).Select(i => barrier.NeedsPositive(i) ? -1.0 : 0)], term.Start);
            if (Descent(compiled, builder.Build(new ConvexSum(growth)), run) is { } drift)
            {
                Result result = Unbounded(compiled, drift);
                return barrier.Q <= 1 ? result : new Result(
                    Status.NoSolution,
                    "The least objective is only approached, "
                        + $"as the weights grow along {Mix.Describe(compiled.Problem.Scope.Assets, drift)}. {Remedy}");
            }
        }

        return null;
    }

    private static Result Unbounded(Compiled compiled, double[] direction) => new(
        Status.Unbounded,
        "The objective improves without limit as the weights move along "
            + $"{Mix.Describe(compiled.Problem.Scope.Assets, direction)}. {Remedy}")
    {
        Direction = new Analysis.ByName(compiled.Problem.Scope.Assets, direction),
    };

    /// <summary>
    /// The recession function: the slope of the sum far out along a direction. Where that is infinite, rows forbid the direction.
    /// </summary>
    private static ConvexSum FarSlope(ConvexSum sum, ProgramBuilder builder, int? nearness)
    {
        var terms = new List<Term>();
        foreach (Term term in sum.Terms)
        {
            if (term.Function.IsHomogeneous)
            {
                terms.Add(new Term(term.Function, term.Weight, term.Start));
            }
            else if (term.Function is Quadratic { Operator: var matrix })
            {
                ForbidRisk(builder, term, matrix);
            }
            else if (term.Function is RelativeEntropy or PowerSum)
            {
                Forbid(builder, Enumerable.Range(term.Start, term.Dimension).Select(i => SparseVector.Unit(i)));
            }
            else if (nearness is int t && IsUsers(term))
            {
                terms.Add(term.InPerspective(t));
            }
        }

        return new ConvexSum(sum.Linear, terms);
    }

    private static bool IsUsers(Term term) =>
        term.Function is not (Quadratic or KinkedFunction or PowerBarrier or RelativeEntropy or PowerSum);

    private static void ForbidRisk(ProgramBuilder builder, Term term, SymmetricOperator matrix)
    {
        FactorOperator factors = matrix.AsFactors();
        Forbid(builder, Enumerable.Range(0, factors.FactorCount).Select(k => SparseVector.FromDense(factors.Factor(k), term.Start)));
        Forbid(
            builder,
            Enumerable.Range(0, term.Dimension).Where(i => factors.Specific[i] > 0).Select(i => SparseVector.Unit(term.Start + i)));
    }

    private static void Forbid(ProgramBuilder builder, IEnumerable<SparseVector> rows) =>
        builder.Rows.AddRange(rows.Select(row => Row.Linear("direction", row, 0, 0)));

    private static double[]? Descent(Compiled compiled, ConvexProgram directions, SolveRun run)
    {
        if (run.Inquiry.Solve(directions) is not { IsCertified: true, Inspection.Solution.Point: var direction }
            || !(directions.Objective.Value(direction) < -1e-7 * Scaling.SlopeSize(directions.Objective))
            || FeasibilityTest.Run(compiled.Problem, run).Nearest is not { } weights
            || !HoldsAlong(compiled.Program, compiled.PointAt(weights), direction))
        {
            return null;
        }

        double[] moves = compiled.WeightsAt(direction);
        return Vectors.Scaled(moves, 1 / Vectors.SumOfMagnitudes(moves));
    }

    // The direction is walked too, which is the only test there is of a user's own function.
    private static bool HoldsAlong(ConvexProgram program, double[] origin, double[] direction)
    {
        double[] At(double distance) => [.. origin.Zip(direction, (x, d) => x + (distance * d))];
        return (!program.Objective.Terms.Any(IsUsers) || program.Objective.Value(At(1e7)) < program.Objective.Value(At(1e6)))
            && program.Rows.Where(row => row.Body.Terms.Any(IsUsers)).All(row => row.Body.Value(At(1e7)) <= row.Upper);
    }
}
