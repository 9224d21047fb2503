using RiskModelDsl.Certification;
using RiskModelDsl.Compilation;
using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;
using static System.FormattableString;

namespace RiskModelDsl.Solving;

/// <summary>Risk budgets have a solution if risk is positive on all allowed portfolios; a best ratio, if it is also attained.</summary>
internal static class Existence
{
    private const double TinyScale = 1e-5;
    private const double ZeroTolerance = 1e-10;

    // A price, over the whole exposure, that stands well clear of the certificate's tolerance.
    private const double ClearPrice = 1e-6;

    // Weights that are this many times their scale variable are running off.
    private const double GreatLeverage = 1e3;

    /// <summary>
    /// Whether a certified answer settles the matter. Its KKT conditions do if it has risk and every budgeted exposure has a positive
    /// price; at a large q a price can underflow, and hide a riskless mix.
    /// </summary>
    public static bool IsProvedBy(PortfolioCandidate candidate)
    {
        var goal = (RatioGoal)candidate.Compiled.Problem.Goal;
        Valuation at = candidate.Valuation;
        if (goal.IsInverse)
        {
            return at.Volatility > 10 * Riskless.Level(BoundRisk.Volatility(at.Scope.Market), at.Weights);
        }

        if (goal.IsReturnOverRisk)
        {
            return at.Risk > 10 * Riskless.Level(at.Measure, at.Weights);
        }

        if (goal.Budgeting is not { Q: > 0 } budgeting)
        {
            return true;
        }

        if (double.IsInfinity(budgeting.Q) || !(at.Risk > 10 * Riskless.Level(at.Measure, at.Weights)))
        {
            return false;
        }

        (double[] targets, double[] exposures) = (budgeting.Targets(at.Weights), budgeting.Exposures(at.Weights));
        double leastPrice = ClearPrice / Vectors.SumOfMagnitudes(exposures);
        if (Vectors.MaxQuotient(leastPrice, exposures, targets) < 1)
        {
            return true;
        }

        for (int part = 0; part < targets.Length; part++)
        {
            if (targets[part] < leastPrice * exposures[part] && budgeting.Budgets.IsPositive(part))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Null unless an allowed portfolio is found whose risk is 0 or less.</summary>
    public static Result? Explain(Problem problem, SolveRun run)
    {
        var goal = (RatioGoal)problem.Goal;
        BoundRisk measure = goal.IsInverse ? BoundRisk.Volatility(problem.Scope.Market) : problem.Risk;

        // A user's measure cannot be minimised down to its kink at 0, but where it has one, volatility is most likely 0 too.
        double[]? mix = LeastRiskyMix(problem with { Risk = measure }, run)
            ?? (measure.Function is SmoothFunction
                ? LeastRiskyMix(problem with { Risk = BoundRisk.Volatility(problem.Scope.Market) }, run)
                : null);
        if (mix is null)
        {
            return null;
        }

        double risk = new Valuation(problem.Scope, measure, mix).Risk;
        double level = Riskless.Level(measure, mix);
        string words = Mix.Name(problem.Scope.Assets, mix);
        if (risk > level)
        {
            return null;
        }

        if (goal.Maximises)
        {
            string lack = goal.IsInverse ? "no volatility" : risk < -level ? "negative risk" : "no risk";
            return Because(mix, $"The ratio has no maximum, because {words} has {lack}. Leave out, or cap, what is riskless.");
        }

        if (goal.Budgeting is not { Q: > 0 })
        {
            Compiled compiled = Compiler.Compile(problem);
            return risk < -level ? OnlyApproached(compiled, run) ?? WithoutMinimum(compiled, run) : null;
        }

        if (risk < -level && NegativeRiskRoot.Seek(problem, run) is { } root)
        {
            return root;
        }

        if (measure.Scale is double scale and < double.PositiveInfinity
            && BestSharpeRatio.Allowed(problem, run) is > 0 and < double.PositiveInfinity and var best)
        {
            return Because(
                mix,
                Invariant($"Expected returns outweigh volatility: with a 'scale' of {scale:G6}, {words} has a risk of {risk:G3}. ")
                    + Invariant($"Risk budgets need a scale above {Math.Sqrt(measure.Horizon) * best:G6}, ")
                    + "the best Sharpe ratio that is allowed over the horizon.");
        }

        return Because(
            mix,
            $"Risk cannot be budgeted, because {words} has {(risk < -level ? "negative risk" : "no risk: it is riskless")}. "
                + "Cap such a holding with 'box', leave it out of 'assets', or give it a budget of 0.");
    }

    /// <summary>Null unless the ratio is certified to be best at no finite weights, or to have no bound.</summary>
    public static Result? OnlyApproached(Compiled compiled, SolveRun run)
    {
        bool keepsSide = compiled.Problem.Goal is RatioGoal { Maximises: true };
        double[]? y = OverCone(compiled, run, keepsSide) is not { } best ? BeyondLeverage(compiled, run)
            : new RatioForm(compiled).Homogenisation.IsAttained(best) ? null
            : best;
        return y is null ? null : new Result(
            Status.NoSolution,
            "The best ratio is only approached, and no portfolio that meets the budget attains it: "
                + $"it improves as positions grow toward {Mix.Describe(compiled.Problem.Scope.Assets, compiled.WeightsAt(y))}. "
                + "Bound them with 'box' or 'gross_exposure'.");
    }

    /// <summary>The certified best point of the ratio's cone, whether or not it stands for finite weights.</summary>
    /// <param name="compiled">The ratio.</param>
    /// <param name="run">The way to the backend.</param>
    /// <param name="keepsSide">Whether its sum may not have the opposite sign to the budget's.</param>
    public static double[]? OverCone(Compiled compiled, SolveRun run, bool keepsSide = false)
    {
        double[]? Best(ConvexProgram program) => run.Diagnostic.Solve(program) switch
        {
            { IsCertified: true } attempt => attempt.Candidate!.Solution.Point,
            { Status: Status.LimitReached, IsFinal: true } stopped => throw new OutcomeException(stopped.ToFailure()),
            _ => null,
        };

        var form = new RatioForm(compiled);
        ConvexProgram cone = form.OverCone.Program;
        double[]? y = Best(cone);
        y = keepsSide && y is not null && form.Homogenisation.SideBrokenBy(y) is { } side ? Best(cone.With(rows: [.. cone.Rows, side])) : y;
        return y is null ? null : form.OverCone.Undo(new Solution(StopReason.Converged) { Point = y }).Point;
    }

    private static Result Because(double[] mix, string message) => new(Status.NoSolution, message) { RisklessMix = mix };

    // A divergence's perspective has no gradient at t = 0, so no point there can be certified. One that presses against a tiny t can.
    private static double[]? BeyondLeverage(Compiled compiled, SolveRun run)
    {
        var form = new RatioForm(compiled);
        if (form.Homogenisation.ScaleVariable is not int t)
        {
            return null;
        }

        ConvexProgram program = form.OverCone.Program;
        double[] lower = [.. program.Lower];
        lower[t] = TinyScale;
        return run.Diagnostic.Solve(program.WithBounds(lower, [.. program.Upper])) is { IsCertified: true, Candidate: { } found }
            && found.Solution.Point[t] == TinyScale && found.Report.ReducedCosts[t] > 0
            && Vectors.SumOfMagnitudes(found.Solution.Point.AsSpan(0, compiled.AssetCount)) > GreatLeverage * TinyScale
            ? form.OverCone.Undo(found.Solution).Point
            : null;
    }

    // The least risk for each unit of the denominator. If that has no bound, an asset outside it has negative risk, and plain least risk
    // finds it.
    private static double[]? LeastRiskyMix(Problem problem, SolveRun run)
    {
        problem = problem with { Mandate = problem.Mandate.Only(rule => rule.Shape == Shape.Convex) };
        Denominator denominator = problem.Goal.Budgeting is { } budgeting
            ? new HeldDenominator(budgeting)
            : ((RatioGoal)problem.Goal).Denominator;
        Compiled compiled = Compiler.Compile(problem with { Goal = new RatioGoal(denominator) });
        return OverCone(compiled, run, keepsSide: ((RatioGoal)problem.Goal).Maximises) is { } y
            ? Normalized(compiled.WeightsAt(y))
            : MixWithNegativeRisk(compiled, new Homogenisation(compiled, compiled.Program).Cone, run);
    }

    // At α = 1 a risk may be negative. But a mix that has such a risk and adds nothing to the denominator lowers the ratio without limit.
    private static Result? WithoutMinimum(Compiled compiled, SolveRun run)
    {
        ConvexProgram cone = new Homogenisation(compiled, compiled.Program).Cone;
        return compiled.Divisor!.Linear is { } denominator
            && MixWithNegativeRisk(compiled, cone.With(rows: [.. cone.Rows, Row.Linear("objective", denominator, 0, 0)]), run) is { } mix
            ? Because(
                mix,
                $"Risk cannot be budgeted, because {Mix.Name(compiled.Problem.Scope.Assets, mix)} has negative risk and no budget, "
                    + "so the ratio has no minimum. Cap such a holding with 'box', or leave it out of 'assets'.")
            : null;
    }

    private static double[]? MixWithNegativeRisk(Compiled compiled, ConvexProgram cone, SolveRun run)
    {
        ConvexProgram boxed = cone.Boxed(1);
        return run.Diagnostic.Solve(boxed) is { IsCertified: true, Candidate.Solution.Point: var point }
            && boxed.Objective.Value(point) < -Riskless.Share * boxed.Objective.SlopeSize()
            ? Normalized(compiled.WeightsAt(point))
            : null;
    }

    // Under a divergence a weight only tends to 0, and where a backend leaves it is below anything that a certificate can tell.
    private static double[] Normalized(double[] weights) =>
        [.. Vectors.Scaled(weights, 1 / Vectors.SumOfMagnitudes(weights)).Select(weight => Math.Abs(weight) < ZeroTolerance ? 0 : weight)];
}
