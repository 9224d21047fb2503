using RiskModelDsl.Certificates;
using RiskModelDsl.Certification;
using RiskModelDsl.Compilation;
using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solving;

/// <summary>What the test found: a checked proof that the rules clash, or weights as near to feasible as there are, or neither.</summary>
/// <param name="Suspects">If the rules clash, those that the proof uses, which clash by themselves.</param>
/// <param name="Nearest">The weights with the least violation.</param>
internal sealed record Feasibility(Rule[]? Suspects, Valuation? Nearest)
{
    /// <summary>The elements of a rule on a vector that the proof uses.</summary>
    public Func<Rule, string[]> ElementsOf { get; init; } = _ => [];

    /// <summary>The suspects that have rows, from the one that weighs most in the proof.</summary>
    public Rule[] ByWeight { get; init; } = [];
}

/// <summary>
/// Phase one: the least s such that every row holds when its bounds give way by s times its size. Its multipliers are the witness.
/// </summary>
internal static class FeasibilityTest
{
    /// <summary>The box, in units of the budget: beyond any leverage, and inside what the certificate measures.</summary>
    private const double Reach = 1e5;

    /// <summary>A point that meets the elastic rows, and is this near to optimal, gives a relaxation to the digits shown.</summary>
    private const double NearlyOptimal = 1e-5;

    /// <summary>A multiplier this far below the largest is the backend's error.</summary>
    private const double Noise = 1e-9;

    /// <param name="problem">The rules; the goal plays no part.</param>
    /// <param name="run">The way to the backend.</param>
    /// <param name="onlyElastic">The one rule that may give way, or null for all rows.</param>
    public static Feasibility Run(Problem problem, SolveRun run, Rule? onlyElastic = null)
    {
        Compiled compiled = Compiler.Compile(problem with { Goal = Problem.AnyWeights }, onlyElastic);
        if (EmptyDomain.IsPlain(compiled))
        {
            return new Feasibility([.. problem.Mandate.Intersect(Implicit(compiled))], null)
            {
                ElementsOf = rule => ConflictElements.Of(rule, compiled, null),
            };
        }

        Reduction elastic = (onlyElastic is null ? null : LeastRisk.Of(compiled, onlyElastic)) ?? PhaseOne(compiled, onlyElastic);
        run = run with { SharesSlack = onlyElastic?.Limit.Value.Length is not 1 };
        Feasibility found = Run(compiled, elastic, run, onlyElastic);

        // If the other rules clash, this program has no point, and no retry helps. Their own phase one has one, and gives the proof.
        if (found is (null, null) && onlyElastic is not null
            && Run(problem with { Mandate = problem.Mandate.With(FeasibilityOracle.Without(problem.Mandate, onlyElastic)) }, run)
                is { Suspects: not null } clash)
        {
            return clash with { Nearest = null };
        }

        found = found is (null, null) && !run.IsRetry ? Run(compiled, elastic, run.Retry, onlyElastic) : found;

        // A barrier keeps falling as weights grow, so the least violation may lie at no finite point. A wide box gives it one.
        double reach = Reach * Math.Max(problem.Unit, 1);
        bool hasRunOff = found.Nearest is null || Vectors.MaxMagnitude(found.Nearest.Weights) > reach;
        return found.Suspects is null && hasRunOff && elastic.Program.Terms.Any()
            && Run(compiled, new(elastic.Program.Boxed(reach), elastic.MapStart, elastic.MapBack), run, onlyElastic) is var near
            && (near.Suspects is not null || found.Nearest is null)
            ? near
            : found;
    }

    private static Feasibility Run(Compiled compiled, Reduction elastic, SolveRun run, Rule? onlyElastic)
    {
        ConvexProgram program = compiled.Program;
        Attempt attempt = run.Diagnostic.Solve(elastic.Program);
        if (attempt.Status == Status.LimitReached && attempt.IsFinal)
        {
            throw new OutcomeException(attempt.ToFailure());
        }

        // A witness is a proof by itself, so it does not matter whether the point that it came with is certified.
        Candidate? found = attempt.Candidate;
        if ((found is null ? attempt.Witness : found.Solution with { Multipliers = found.Report.RowMultipliers }) is not { } returned)
        {
            return new Feasibility(null, null);
        }

        Solution witness = elastic.Undo(returned);
        Valuation? nearest = found?.Certificate is { Feasibility: <= SolverOptions.DefaultTolerance, Worst: < NearlyOptimal }
            ? compiled.ValuationAt(witness.Point)
            : null;

        // Where a curved row clashes by its domain alone, the proof needs only the linear rows.
        Solution linear = witness with { Multipliers = [.. witness.Multipliers.Select((y, r) => program.Rows[r].Body.IsLinear ? y : 0)] };

        // Where no move of the elastic rule is enough, the proof needs only the others.
        Solution[] others = nearest is not null || onlyElastic is null ? []
            : [witness with { Multipliers = [.. witness.Multipliers.Select((y, r) => program.Rows[r].Name == onlyElastic.Name ? 0 : y)] }];
        Solution? proof = others.Append(witness).Append(linear)
            .SelectMany(candidate => new[] { WithoutNoise(program, candidate), candidate })
            .FirstOrDefault(candidate => WitnessCheck.ProvesInfeasible(program, candidate));
        if (proof is null)
        {
            return new Feasibility(null, nearest);
        }

        Rule[] priced = ByWeight(compiled, proof);
        return new Feasibility(Suspects(compiled, proof, priced), nearest)
        {
            ElementsOf = rule => ConflictElements.Of(rule, compiled, proof),
            ByWeight = priced,
        };
    }

    // What a backend leaves on a slack row would tilt the witness along variables that no other row reads.
    private static Solution WithoutNoise(ConvexProgram program, Solution witness)
    {
        double[] shares = [.. program.Rows.Select((row, r) => Math.Abs(witness.Multipliers[r]) * Elastic.SizeOf(row))];
        double least = Noise * shares.DefaultIfEmpty().Max();
        return witness with { Multipliers = [.. witness.Multipliers.Select((y, r) => shares[r] > least ? y : 0)] };
    }

    // A rule's helper rows go by its name.
    private static Rule[] ByWeight(Compiled compiled, Solution witness)
    {
        ILookup<string, Rule> rules = compiled.Problem.Mandate.ToLookup(rule => rule.Name);
        return [.. Elastic.NamesByWeight(compiled.Program, witness).SelectMany(name => rules[name])];
    }

    /// <summary>The rules that a program holds in its bounds. Whether a rule pins the weights depends on the budget.</summary>
    private static IEnumerable<Rule> Implicit(Compiled compiled) =>
        compiled.PinningRules.Count > 0 && compiled.Problem.Mandate.Budget is { } budget
            ? compiled.BoundingRules.Append(budget)
            : compiled.BoundingRules;

    // The check also draws bounds from rows that have no multiplier, such as a budget's. So it is repeated on the suspects' rows alone.
    private static Rule[] Suspects(Compiled compiled, Solution witness, Rule[] priced)
    {
        (ConvexProgram program, Mandate mandate) = (compiled.Program, compiled.Problem.Mandate);
        bool Suffice(Rule[] rules)
        {
            HashSet<string> names = [.. rules.Select(rule => rule.Name)];
            int[] kept = [.. Enumerable.Range(0, program.Rows.Count).Where(r => names.Contains(program.Rows[r].Name))];
            return kept.Length == program.Rows.Count || WitnessCheck.ProvesInfeasible(
                program.With(rows: Array.ConvertAll(kept, r => program.Rows[r])),
                witness with { Multipliers = Array.ConvertAll(kept, r => witness.Multipliers[r]) });
        }

        Rule[] used = [.. mandate.Intersect(priced.Concat(Implicit(compiled)))];
        Rule[] withBudget = [.. mandate.Where(rule => rule.Kind == RuleKind.Budget || used.Contains(rule))];
        return Suffice(used) ? used : Suffice(withBudget) ? withBudget : [.. mandate];
    }

    private static Reduction PhaseOne(Compiled compiled, Rule? only)
    {
        ConvexProgram program = compiled.Program;
        var builder = new ProgramBuilder(program.With(rows: []));
        int slack = builder.AddVariables(1, 0);
        var origins = new List<int>();
        for (int r = 0; r < program.Rows.Count; r++)
        {
            Row row = program.Rows[r];
            bool givesWay = compiled.Sources[r].Rule is { } rule && (only is null || ReferenceEquals(rule, only));
            Row Side(int side) => new(
                row.Name,
                row.Body.Plus(Elastic.Give(row, slack, side)),
                side < 0 ? row.Lower : double.NegativeInfinity,
                side > 0 ? row.Upper : double.PositiveInfinity);
            Row[] sides = givesWay
                ? [.. ((int[])[-1, 1]).Where(side => double.IsFinite(side < 0 ? row.Lower : row.Upper)).Select(Side)]
                : [row];
            builder.Rows.AddRange(sides);
            origins.AddRange(sides.Select(_ => r));
        }

        return new Reduction(builder.Build(new ConvexSum(SparseVector.Unit(slack))), start => [.. start, 1], solution =>
        {
            double[] multipliers = new double[program.Rows.Count];
            for (int r = 0; r < origins.Count; r++)
            {
                multipliers[origins[r]] += solution.Multipliers[r];
            }

            return solution with { Point = solution.Point[..slack], Multipliers = multipliers };
        });
    }
}
