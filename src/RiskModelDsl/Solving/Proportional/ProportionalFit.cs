using RiskModelDsl.Certificates;
using RiskModelDsl.Compilation;
using RiskModelDsl.Modeling;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solving;

/// <summary>
/// Richard and Roncalli's fit: x(λ) minimises R + λ · barrier over the constraints without the budget, and λ is sought that meets the
/// budget. The search runs over a θ that stands for λ, chosen so that Σx grows about as e^θ at any q.
/// </summary>
internal sealed class ProportionalFit
{
    private const double FurthestTheta = 24;

    // A barrier this much weaker than the risk is lost in the tolerance. Any least risky point then passes for x(λ).
    private const double Faint = 1e-7;
    private readonly Problem problem;
    private readonly SolveRun run;
    private readonly Compiled compiled;
    private readonly Budgeting budgeting;
    private readonly double budget;
    private readonly SearchRecord record = new();
    private readonly SteepBarrier steep;
    private bool skipsFaint;
    private double[]? last;

    private ProportionalFit(Problem problem, SolveRun run)
    {
        (this.problem, this.run, budgeting) = (problem, run, problem.Goal.Budgeting!);
        budget = problem.Mandate.FixedBudget is > 0 and double total ? total
            : throw new ModelException(
                "'fit: proportional' sets λ by the budget, so it needs one positive number for 'budget'. Otherwise use 'fit: ratio'.");
        Mandate withoutBudget = problem.Mandate.Only(rule => rule.Kind != RuleKind.Budget);
        compiled = run.Journal.Compiled = Compiler.Compile(problem with { Mandate = withoutBudget });
        steep = new SteepBarrier(compiled, run);
    }

    public static Result Run(Problem problem, SolveRun run)
    {
        var fit = new ProportionalFit(problem, run);
        Trial? root;
        try
        {
            root = fit.Search();
        }
        catch (UnsolvedException unsolved)
        {
            return unsolved.Attempt.ToFailure();
        }

        Answer? answer = root?.Answer.Under(problem.Mandate, run.Tolerance);
        if (answer is { Certificate.Verified: false } && fit.At(root!.Theta, holdsBudget: true) is { Answer: not null } across)
        {
            (root, answer) = (across, across.Answer.Under(problem.Mandate, run.Tolerance));
        }

        return answer is { Certificate.Verified: true }
            ? (Existence.IsProvedBy(answer) ? null : Existence.Explain(problem, run)) ?? ToResult(answer, root!.LogPrice)
            : answer is not null
                ? new Result(Status.Failed, $"The search for λ could not meet the budget closely enough ({answer.Certificate}).")
            : fit.WithoutRoot();
    }

    /// <summary>The result of an answer at which no constraint binds, where every fit is the same. There R = λ M^(1−q).</summary>
    public static Result Unconstrained(Answer answer)
    {
        Budgeting budgeting = answer.Compiled.Problem.Goal.Budgeting!;
        return ToResult(
            answer, Math.Log(answer.Valuation.Risk) + ((1 - budgeting.Q) * budgeting.Mean.Value(budgeting.Exposures(answer.Weights))));
    }

    private static Result ToResult(Answer answer, double logPrice)
    {
        const string Overflow = "The barrier is so steep at these weights that the shadow prices, and perhaps the objective, overflow.";
        Result result = (answer with { Objective = at => Objective(at, logPrice) }).ToResult();
        return answer.HasPrices ? result : result with { Warnings = [.. result.Warnings, Overflow] };
    }

    private static (double Value, double Slope) Objective(Answer answer, double logPrice)
    {
        // The barrier is (1 − M^(1−q))/(1 − q). At large q, λ underflows where that overflows, so they are multiplied in logarithms.
        Budgeting budgeting = answer.Compiled.Problem.Goal.Budgeting!;
        double[] exposures = budgeting.Exposures(answer.Weights);
        double logPower = (budgeting.Q - 1) * budgeting.Mean.Value(exposures);
        double barrier = Math.Abs(logPower) < 1 ? Math.Exp(logPrice) * budgeting.Mean.Barrier.Value(exposures)
            : (Math.Exp(logPrice) - Math.Exp(logPrice + logPower)) / (1 - budgeting.Q);
        double risk = answer.Valuation.Risk;
        return (risk + barrier, answer.Compiled.IsSquared ? 1 / (2 * risk) : 1);
    }

    private Trial? Search()
    {
        Trial? Find() => RootSearch.Find(
            theta => At(theta), trial => trial.Excess, FurthestTheta, Math.Min(run.Tolerance, 1e-8) / 100, 2 / (1 + budgeting.Q));

        Trial? root = Find();
        skipsFaint = root is { IsFaint: true } && record.IsChanceWhereFaint;
        return skipsFaint ? Find() : root;
    }

    private Result WithoutRoot()
    {
        const string Remedy = "Use 'fit: ratio', which has an answer.";
        if ((record.HasFailures ? Explain() : RatioSolve.Explain(problem, run)) is { } cause)
        {
            return cause;
        }

        if (record.Obstacle(skipsFaint) is not { } obstacle || IsRiskAlwaysNegative())
        {
            return new Result(
                Status.NoSolution, $"No λ makes the weights of 'fit: proportional' meet the budget under these constraints. {Remedy}");
        }

        return NoRootByInquiry() ?? (!record.IsSwamped(obstacle) ? obstacle.Attempt.ToFailure() : new Result(
            Status.Failed,
            "The λ of 'fit: proportional', if there is one, is out of the backend's reach: the constraints hold weights "
                + $"so far below their budgets that the barrier swamps the risk. {Remedy}"));
    }

    // The risk of x(λ) rises with λ, to that of the barrier's own minimum. A root, like any allowed portfolio here, has a positive one.
    private bool IsRiskAlwaysNegative() =>
        run.Inquiry.Solve(compiled.Program.With(new ConvexSum(compiled.Divisor!.Barrier!))) is { IsCertified: true, Inspection: { } found }
        && compiled.ObjectiveAt(found.Probe) < 0;

    // Whether any λ meets the budget is a question about the model, so a named backend that gave up on some λ does not have the last word.
    private Result? NoRootByInquiry() =>
        run is { Named: not null, IsInquiry: false } && Run(problem, run.Inquiry) is { Status: Status.NoSolution } none ? none : null;

    // Without the budget there may be riskless weights that the full mandate rules out. If they can grow for ever, x(λ) does not exist.
    private Result? Explain() => RatioSolve.Explain(problem, run)
        ?? (Endless() is { } drift ? WithoutMinimum(Existence.Explain(compiled.Problem, run) is { HasPortfolio: false } mix ? mix : drift)
            : null);

    private static Result WithoutMinimum(Result cause) =>
        new(Status.NoSolution, $"'fit: proportional' drops the budget, and then has no minimum. {cause.Message} Or use 'fit: ratio'.");

    private Result? Endless() => Unboundedness.Explain(
        compiled with { Program = compiled.Program.With(compiled.Program.Objective.Plus(new ConvexSum(compiled.Divisor!.Barrier!))) }, run);

    // Where x(λ) is not unique its sum jumps, and a budget inside the jump is met at no price. Then the budget is held as a row,
    // and the certificate, which is not told of that row, shows that its price is 0.
    private Trial At(double theta, bool holdsBudget = false)
    {
        double logFactor = (theta + Math.Log(budget)) * BarrierForm.LengthPower(compiled.IsSquared, compiled.Divisor!.Barrier!);
        Term barrier = BarrierForm.Multiplied(compiled.Divisor.Barrier!, logFactor);
        double Price(Probe probe) => BarrierForm.BarrierPrice(compiled.Program, compiled.IsSquared, barrier, compiled.ObjectiveAt(probe));
        double SlopeAt(double[] point) => Vectors.MaxMagnitude(new ConvexSum(barrier).Gradient(point));
        Inspection Inspect(Term term, Solution solution) => Answer.Of(
            compiled,
            probe => compiled.Program.With(compiled.Program.Objective.Plus(new ConvexSum(term.Times(Price(probe))))),
            solution with { Multipliers = [.. solution.Multipliers.Take(compiled.Program.Rows.Count)] },
            run.Tolerance);
        Attempt attempt = EmptyDomain.IsPlain(compiled) ? EmptyDomain.Attempt
            : (holdsBudget ? new SteepBarrier(WithBudgetRow(), run) : steep).Solve(logFactor, Inspect, last);
        if (attempt.Inspection is not Answer answer)
        {
            record.Add(new(theta, double.NaN, 0, false, attempt));
            return attempt.IsFinal && !holdsBudget ? throw new UnsolvedException(attempt) : Trial.Unsolved(theta);
        }

        (double slope, double price, double excess) = (SlopeAt(answer.Solution.Point), Price(answer.Probe), ExcessOf(answer));
        double strength = Strength(barrier.Times(price), answer);

        // A point that just fails the certificate is no root, but it does show on which side of the budget the sum lies.
        if (!attempt.IsCertified && !(answer.Certificate.Worst < 1e-3 * Math.Min(strength, 1) * Math.Min(Math.Abs(excess), 0.1)))
        {
            record.Add(new(theta, double.NaN, slope, strength < 10 * Faint, attempt));
            return Trial.Unsolved(theta);
        }

        (last, answer) = (answer.Solution.Point, answer with { HasPrices = Math.Log(slope) < SteepBarrier.MostLogSlope });
        double logPrice = logFactor + Math.Log(price / (compiled.IsSquared ? 2 * answer.Valuation.Risk : 1));
        record.Add(new(theta, excess, slope, strength < Faint, attempt));
        return strength < Faint && skipsFaint ? Trial.Unsolved(theta) : new Trial(theta, answer, excess, logPrice, strength < Faint);
    }

    private double ExcessOf(Answer answer) => problem.Mandate.Budget!.Constraint.Evaluate(answer.Valuation).Value / budget is var share
        && share > 0.1 ? Math.Log(share) : Math.Log(0.1) + (10 * share) - 1;

    // The barrier's slope over the risk's, where the point has its mass.
    private double Strength(Term barrier, Answer at)
    {
        double[] point = at.Solution.Point;
        double barrierSlope = new ConvexSum(barrier).Gradient(point).Zip(point, (slope, x) => x == 0 ? 0 : Math.Abs(slope * x)).Sum()
            / at.Probe.Length;
        double unit = Scaling.SlopeSize(compiled.Program.Objective);
        return barrierSlope / (compiled.IsSquared ? Math.Sqrt(unit) * at.Valuation.Risk : unit);
    }

    private Compiled WithBudgetRow()
    {
        // A short asset's variable is minus its weight.
        double[] ones = Vectors.Filled(compiled.Program.VariableCount, 1);
        Row row = Row.Linear("budget", SparseVector.FromDense(compiled.WeightsAt(ones)), budget, budget);
        return compiled with { Program = compiled.Program.With(rows: [.. compiled.Program.Rows, row]) };
    }

    /// <summary>θ, x(λ), about the logarithm of its sum over the budget (NaN if it was not found), and ln λ.</summary>
    private sealed record Trial(double Theta, Answer Answer, double Excess, double LogPrice, bool IsFaint = false)
    {
        public static Trial Unsolved(double theta) => new(theta, null!, double.NaN, 0);
    }

    private sealed class UnsolvedException(Attempt attempt) : Exception(attempt.Message)
    {
        public Attempt Attempt => attempt;
    }
}
