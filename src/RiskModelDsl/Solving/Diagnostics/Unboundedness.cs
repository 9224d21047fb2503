using RiskModelDsl.Compilation;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;
using RiskModelDsl.Results;

namespace RiskModelDsl.Solving;

/// <summary>Seeks a direction in which the weights can go on for ever while the objective improves.</summary>
internal sealed class Unboundedness
{
    private const string Remedy = "Bound the weights with 'box', 'gross_exposure' or 'budget'.";

    // A slope below this share of the objective's is no steady fall.
    private const double Steady = 1e-7;

    // A direction is walked this far: beyond any portfolio, yet with half the digits of the origin left.
    private const double Far = 1e7;

    private readonly Compiled compiled;
    private readonly SolveRun run;
    private readonly ProgramBuilder builder;
    private readonly List<RecessionCuts> users = [];
    private readonly double[] origin;

    private Unboundedness(Compiled compiled, SolveRun run, double[] origin)
    {
        (this.compiled, this.run, this.origin) = (compiled, run, origin);
        builder = new ProgramBuilder(new ConvexProgram(
            ConvexSum.Zero,
            [.. compiled.Program.Lower.ToArray().Select(bound => double.IsFinite(bound) ? 0.0 : -1)],
            [.. compiled.Program.Upper.ToArray().Select(bound => double.IsFinite(bound) ? 0.0 : 1)],
            []));
    }

    private Labels Assets => compiled.Problem.Scope.Assets;

    /// <summary>Null unless a certified program gives such a direction from a feasible point.</summary>
    public static Result? Explain(Compiled compiled, SolveRun run) => FeasibilityTest.Run(compiled.Problem, run).Nearest is { } at
        ? new Unboundedness(compiled, run, compiled.PointAt(at)).Explain()
        : null;

    private static bool IsUsers(Term term) =>
        term.Function is not (Quadratic or KinkedFunction or PowerBarrier or RelativeEntropy or PowerSum or Exponentials)
        && term is not { Function: WeightedPowers, ScaleVariable: null };

    private Result? Explain()
    {
        ConvexProgram program = compiled.Program;
        foreach (Row row in program.Rows)
        {
            Limit(row.Name, Recession(row.Body), double.IsFinite(row.Lower) ? 0 : row.Lower, double.IsFinite(row.Upper) ? 0 : row.Upper);
        }

        ConvexSum slope = Recession(program.Objective);
        if (Descent(slope, Steady * program.Objective.SlopeSize()) is { } direction)
        {
            return Unbounded(direction);
        }

        // A barrier has no slope far out, yet keeps falling: without limit for q ≤ 1, and toward a limit otherwise.
        Limit("objective", slope, double.NegativeInfinity, 0);
        IEnumerable<Term> barriers = program.Objective.Terms.Where(term => term.Function is PowerBarrier);
        foreach (Term term in barriers.OrderBy(term => ((PowerBarrier)term.Function).Q))
        {
            var barrier = (PowerBarrier)term.Function;
            SparseVector growth = SparseVector.FromDense(
                [.. Enumerable.Range(0, term.Dimension).Select(i => barrier.NeedsPositive(i) ? -1.0 : 0)], term.Start);
            if (Descent(new ConvexSum(growth), 0) is { } drift)
            {
                return barrier.Q <= 1 ? Unbounded(drift) : new Result(
                    Status.NoSolution,
                    $"The least objective is only approached, as {Movement(drift, "grow").Words}");
            }
        }

        return null;
    }

    private Result Unbounded(double[] direction)
    {
        (string words, double[]? moves) = Movement(direction, "move");
        return new(Status.Unbounded, $"The objective improves without limit as {words}")
        {
            Direction = moves is null ? null : new ByName(Assets, moves),
        };
    }

    /// <summary>The change of the weights, with sizes that sum to 1; or none, if only variables of the user's own run off.</summary>
    private (string Words, double[]? Moves) Movement(double[] direction, string verb)
    {
        double[] moves = compiled.WeightsAt(direction);
        string[] variables =
            [.. compiled.Blocks?.Where(block => Vectors.MaxMagnitude(direction.AsSpan(block.Value, block.Key.Length)) > Steady)
            .Select(block => $"'{block.Key.Variable!.Name}'") ?? []];
        return variables.Length > 0 && Vectors.MaxMagnitude(moves) <= Steady
            ? ($"the variable {Spelling.List(variables)} runs off. Give it a 'min' or a 'max', or tie it to the weights by a rule.", null)
            : ($"the weights {verb} along {Mix.Describe(Assets, moves)}. {Remedy}", Vectors.Scaled(
                moves, 1 / Vectors.SumOfMagnitudes(moves)));
    }

    private void Limit(string name, ConvexSum far, double lower, double upper)
    {
        if (far.Linear.Count == 0 && far.Terms.All(term => term.Function is Norm))
        {
            // Norms that are at most 0 are equations, which a backend meets far more surely.
            far.Terms.ToList().ForEach(term => ForbidRisk(term, ((Norm)term.Function).Operator));
        }
        else
        {
            builder.Rows.Add(new Row(name, far, lower, upper));
        }
    }

    /// <summary>
    /// The recession function: the slope of the sum far out along a direction. Where that is infinite, rows forbid the direction.
    /// </summary>
    private ConvexSum Recession(ConvexSum sum)
    {
        var far = new ConvexSum(sum.Linear);
        foreach (Term term in sum.Terms)
        {
            if (IsUsers(term))
            {
                users.Add(new RecessionCuts(term, builder, origin));
                far = far.Plus(users[^1].Slope);
            }
            else if (term.Function.IsHomogeneous)
            {
                far = far.Plus(new ConvexSum(new Term(term.Function, term.Weight, term.Start)));
            }
            else if (term.Function is Quadratic { Operator: var matrix })
            {
                ForbidRisk(term, matrix);
            }
            else if (term.Function is Exponentials { Rates: var rates })
            {
                builder.Rows.AddRange(Enumerable.Range(0, term.Dimension).Where(i => rates[i] != 0)
                    .Select(i => Row.Linear("direction", SparseVector.Unit(term.Start + i, rates[i]), double.NegativeInfinity, 0)));
            }
            else if (term.Function is SeparableFunction steep and not PowerBarrier)
            {
                Forbid(Enumerable.Range(0, term.Dimension)
                    .Where(i => steep is WeightedPowers powers ? powers.Costs[i] > 0 : steep.NeedsPositive(i))
                    .Select(i => SparseVector.Unit(term.Start + i)));
            }
        }

        return far;
    }

    private void ForbidRisk(Term term, SymmetricOperator matrix) =>
        Forbid(matrix.RootRows().Select(row => row.Shifted(term.Start)));

    private void Forbid(IEnumerable<SparseVector> rows) => builder.Rows.AddRange(rows.Select(row => Row.Linear("direction", row, 0, 0)));

    private double[]? Descent(ConvexSum slope, double leastRate)
    {
        for (int round = 0; round < 50 + (4 * origin.Length); round++)
        {
            if (run.Diagnostic.Solve(builder.Build(slope)) is not { IsCertified: true, Candidate.Solution.Point: var direction }
                || !(slope.Value(direction) < -Steady * slope.SlopeSize()))
            {
                return null;
            }

            if (HoldsAlong(direction, leastRate))
            {
                return direction;
            }

            if (users.FindAll(user => user.TryCut(direction)).Count == 0)
            {
                return null;
            }
        }

        return null;
    }

    // The direction is walked too, which is the only test there is of a user's own function.
    private bool HoldsAlong(double[] direction, double leastRate)
    {
        ConvexProgram program = compiled.Program;
        double[] At(double distance) => [.. origin.Zip(direction, (x, d) => x + (distance * d))];
        bool Holds(Row row) => row.Body.Value(At(Far)) <= Math.Max(row.Upper, row.Body.Value(origin));
        double Rate() => (program.Objective.Value(At(Far / 10)) - program.Objective.Value(At(Far))) / (0.9 * Far);
        return (!program.Objective.Terms.Any(IsUsers) || Rate() > leastRate)
            && program.Rows.Where(row => row.Body.Terms.Any(IsUsers)).All(Holds);
    }
}
