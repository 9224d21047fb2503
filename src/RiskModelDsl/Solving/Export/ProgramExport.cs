using RiskModelDsl.Compilation;
using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;
using RiskModelDsl.Programs.Measures;
using RiskModelDsl.Results;
using static System.FormattableString;

namespace RiskModelDsl.Solving;

/// <summary>States a model as one program for another solver, or says which part stands in the way.</summary>
internal static class ProgramExport
{
    private const string WhatFits = "MPS and LP files hold linear and quadratic parts, norms and integers only.";

    /// <exception cref="ModelException">The model is no such program.</exception>
    public static QuadraticProgram Of(ModelState model, CancellationToken cancellation)
    {
        var run = new SolveRun(null, model.Options, new SolveLog(Backends.Auto), cancellation);
        try
        {
            using LongWork? stoppable = LongWork.Under(cancellation);
            using LongWork? step = LongWork.Step("Stating the program");
            return Of(model, Pipeline.Prepare(model, run), run);
        }
        catch (OutcomeException outcome)
        {
            throw new ModelException($"The model cannot be exported, because that takes a solve. {outcome.Result.Message}", outcome);
        }
    }

    private static QuadraticProgram Of(ModelState model, Problem problem, SolveRun run)
    {
        SumGoal goal = CheckedGoal(model, problem);
        bool hasPriorities = problem.Mandate.SoftRules.Any(rule => rule.Constraint.Softness!.Priority is not null);
        Result Stage(Problem stage) => stage.IsInteger ? IntegerSolve.Run(stage, run, null) : Pipeline.SolveContinuous(stage, run, null);
        problem = hasPriorities ? Priorities.Settle(problem, Stage, run.Tolerance).Problem : problem;
        Compiled compiled = Compiler.Compile(problem);
        Check(compiled.Program, term => term.Function is not ScenarioFunction { LossMeasure: not EpigraphMeasure }, model, isSorted: true);
        (compiled, ConvexProgram program) = problem.IsInteger ? Tied(compiled, run) : (compiled, compiled.Program);
        program = ScenarioExpansion.Apply(program).Then(AbsoluteSplit.Apply).Program;
        Check(program, QuadraticForm.Takes, model, isSorted: false);

        ConvexSum? square = QuadraticForm.Squared(program.Objective);
        bool isSquared = compiled.IsSquared || square is not null;
        bool maximises = goal.Maximises && !isSquared;
        var form = new QuadraticForm(program.With(square));
        (ProgramColumn[] columns, double[] scales) = ColumnsOf(compiled, form, [.. program.Integers]);
        string?[] notes =
        [
            isSquared ? "The objective is the square of the model's, and has the same optimum." : null,
            hasPriorities ? "The rules that have a priority are held at their least violation, which was solved for." : null,
            model.Normalizes ? "The model divides the weights by their sum afterwards. This program does not." : null,
        ];
        return new(
            Unscaled(form.Objective, scales, maximises ? -1 : 1), maximises, columns, RowsOf(form, scales), [.. notes.OfType<string>()]);
    }

    private static SumGoal CheckedGoal(ModelState model, Problem problem)
    {
        string objective = $"The objective '{model.Objective.Name}'";
        return problem.Goal switch
        {
            ImpossibleGoal impossible => throw new ModelException(impossible.Reason),
            GivenGoal => throw new ModelException($"{objective} gives the weights, so there is no program to export."),
            SumGoal { Expression.IsNonConvex: true } => throw new ModelException($"{objective} is not convex. {WhatFits}"),
            SumGoal sum => problem.Mandate.All.FirstOrDefault(rule => rule.Limit.Value.IsNonConvex) is { } rule
                ? throw new ModelException($"The constraint '{rule.Name}' is not convex. {WhatFits}")
                : sum,
            _ => throw new ModelException($"{objective} is a ratio. {WhatFits}"),
        };
    }

    private static void Check(ConvexProgram program, Func<Term, bool> fits, ModelState model, bool isSorted)
    {
        IEnumerable<(string Name, ConvexSum Body)> parts =
            program.Rows.Select(row => (row.Name, row.Body)).Prepend(("objective", program.Objective));
        foreach ((string name, ConvexSum body) in parts)
        {
            if (body.Terms.FirstOrDefault(term => !fits(term)) is { } term)
            {
                string part = name == "objective" ? $"The objective '{model.Objective.Name}'" : $"The constraint '{name}'";
                throw new ModelException(isSorted
                    ? $"{part} uses the risk measure {model.Risk}, which takes a row for each pair of periods and is not exported."
                    : $"{part} needs the function {term.Function}. {WhatFits}");
            }
        }
    }

    /// <summary>With the big-M rows that tie the weights to their binaries. No M is assumed, since a file cannot warn of it.</summary>
    private static (Compiled, ConvexProgram) Tied(Compiled compiled, SolveRun run)
    {
        int[] needed = TieRows.Needed(compiled);
        Limits limits = Limits.Of(compiled.Program, needed, run, compiled.Problem.Unit);
        if (limits.AreFinite(needed))
        {
            var builder = new ProgramBuilder(compiled.Program);
            TieRows.Add(builder, compiled, limits);
            _ = new Switches(builder, compiled, limits, compiled.MinPosition);
            return (compiled, builder.Build(compiled.Program.Objective));
        }

        // The optimum is no worse than a first portfolio, which may bound what the constraints do not.
        Formulation bounded = Formulation.Of(FirstPortfolio.Find(compiled.Problem, null, run), run);
        return bounded.AssumesLimits
            ? throw new ModelException("The integer rules need a bound on each weight, and the model implies none. Add a 'box'.")
            : (bounded.Compiled, bounded.Program);
    }

    private static (ProgramColumn[] Columns, double[] Scales) ColumnsOf(Compiled compiled, QuadraticForm form, HashSet<int> integers)
    {
        Labels assets = compiled.Problem.Scope.Assets;
        (string?[] meanings, double[] scales) = (new string?[form.Lower.Count], Vectors.Filled(form.Lower.Count, 1));
        foreach ((VariableBlock block, int start) in compiled.Blocks?.AsEnumerable() ?? [])
        {
            for (int j = 0; j < block.Length; j++)
            {
                (meanings[start + j], scales[start + j]) =
                    (block.Variable!.Name + (block.Labels is { } of ? $"[{of[j]}]" : ""), block.Scale);
            }
        }

        var columns = new ProgramColumn[scales.Length];
        for (int i = 0, own = 0, helpers = 0; i < columns.Length; i++)
        {
            string name =
                i < assets.Count ? Invariant($"w{i + 1}") : meanings[i] is null ? Invariant($"y{++helpers}") : Invariant($"v{++own}");
            string? meaning = i < assets.Count ? assets[i] : meanings[i];
            columns[i] = new(name, meaning, form.Lower[i] * scales[i], form.Upper[i] * scales[i], integers.Contains(i));
        }

        return (columns, scales);
    }

    // LP has no range that all readers share, and the ranges of MPS round one end. So a row with two bounds becomes two rows.
    private static ProgramRow[] RowsOf(QuadraticForm form, double[] scales)
    {
        List<ProgramRow> rows = [];
        foreach ((string name, QuadraticSum body, double lower, double upper) in form.Rows)
        {
            (int Side, double Bound)[] sides = lower == upper ? [(0, upper)] : [(-1, lower), (1, upper)];
            foreach ((int side, double bound) in sides.Where(each => double.IsFinite(each.Bound)))
            {
                rows.Add(new(Invariant($"r{rows.Count + 1}"), name, Unscaled(body, scales, 1), side, bound));
            }
        }

        return [.. rows];
    }

    /// <summary>The compiler holds each of the user's variables divided by its scale.</summary>
    private static QuadraticSum Unscaled(QuadraticSum sum, double[] scales, int sign)
    {
        int[] columns = [.. sum.Linear.Indices];
        return new(
            new SparseVector(columns, [.. columns.Select((column, k) => sign * sum.Linear.Values[k] / scales[column])]),
            Array.ConvertAll(sum.Products, each => each with { Value = sign * each.Value / (scales[each.Row] * scales[each.Column]) }),
            sign * sum.Constant);
    }
}
