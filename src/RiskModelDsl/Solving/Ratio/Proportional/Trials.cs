using RiskModelDsl.Certificates;
using RiskModelDsl.Certification;
using RiskModelDsl.Compilation;
using RiskModelDsl.Modeling;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solving;

/// <summary>θ, x(λ), about the logarithm of its sum over the budget (NaN if it was not found), and ln λ.</summary>
internal sealed record Trial(double Theta, PortfolioCandidate Candidate, double Excess, double LogPrice, bool IsNegligible = false)
{
    public static Trial Unsolved(double theta) => new(theta, null!, double.NaN, 0);
}

/// <summary>Solves for x(λ) at one θ after another. θ stands for λ, and is chosen so that Σx grows about as e^θ at any q.</summary>
/// <param name="compiled">The problem without its budget.</param>
/// <param name="budgetRule">That budget.</param>
/// <param name="budget">What it asks the weights to sum to.</param>
/// <param name="run">The way to the backend.</param>
internal sealed class Trials(Compiled compiled, Rule budgetRule, double budget, SolveRun run)
{
    // A barrier this much weaker than the risk is lost in the tolerance. Any least risky point then passes for x(λ).
    private const double Negligible = 1e-7;

    // An uncertified point shows the side of the budget if its residual is this far below the barrier's strength, and the sum's miss.
    private const double ShareOfStrength = 1e-3;

    // Slopes are compared with 1 all through the search, so the backend's programs are in weights. The certificate's is in money.
    private readonly double unit = compiled.Problem.Unit;
    private readonly SteepBarrier steep = new(InWeights(compiled), run);
    private double[]? last;

    public SearchRecord Record { get; } = new();

    /// <summary>Whether a trial with a negligible barrier counts as unsolved.</summary>
    public bool SkipsNegligible { get; set; }

    /// <summary>
    /// Where x(λ) is not unique its sum jumps, and a budget inside the jump is met at no price. Then the budget is held as a row,
    /// and the certificate, which is not told of that row, shows that its price is 0.
    /// </summary>
    public Trial At(double theta, bool holdsBudget = false)
    {
        double power = BarrierForm.LengthPower(compiled.IsSquared, compiled.Divisor!.Barrier!);
        (double logFactor, double logUnit) = ((theta + Math.Log(budget)) * power, Math.Log(unit) * power);
        Term barrier = BarrierForm.Multiplied(compiled.Divisor.Barrier!, logFactor);
        double Price(Probe probe) => BarrierForm.BarrierPrice(compiled.Program, compiled.IsSquared, barrier, compiled.ObjectiveAt(probe));
        double SlopeAt(double[] point) =>
            Vectors.MaxMagnitude(new ConvexSum(BarrierForm.Multiplied(compiled.Divisor.Barrier!, logFactor - logUnit)).Gradient(point));
        ConvexSum Priced(Term term, Probe probe) => new((unit == 1 ? term : BarrierForm.Multiplied(term, logUnit)).Times(Price(probe)));
        Candidate Certify(Term term, Solution solution) => PortfolioCandidate.Of(
            compiled,
            probe => compiled.Program.With(compiled.Program.Objective.Plus(Priced(term, probe))),
            solution with
            {
                Point = Vectors.Scaled(solution.Point, unit),
                Multipliers = [.. solution.Multipliers.Take(compiled.Program.Rows.Count).Select(y => compiled.IsSquared ? unit * y : y)],
            },
            run.Tolerance);
        Attempt attempt = EmptyDomain.IsPlain(compiled) ? EmptyDomain.Attempt
            : (holdsBudget ? new SteepBarrier(InWeights(WithBudgetRow()), run) : steep).Solve(logFactor - logUnit, Certify, last);
        if (attempt.Candidate is not PortfolioCandidate candidate)
        {
            Record.Add(new(theta, double.NaN, 0, false, attempt));
            return attempt.IsFinal && !holdsBudget ? throw new OutcomeException(attempt.ToFailure()) : Trial.Unsolved(theta);
        }

        double[] point = Vectors.Scaled(candidate.Solution.Point, 1 / unit);
        (double slope, double price, double excess) = (SlopeAt(point), Price(candidate.Probe), ExcessOf(candidate));
        double strength = Strength(barrier.Times(price), candidate);

        // A point that just fails the certificate is no root, but it does show on which side of the budget the sum lies.
        double telling = Math.Min(ShareOfStrength * strength, 0.1) * Math.Min(Math.Abs(excess), 0.1);
        if (!attempt.IsCertified && !(candidate.Certificate.Worst < telling))
        {
            Record.Add(new(theta, double.NaN, slope, strength < 10 * Negligible, attempt));
            return Trial.Unsolved(theta);
        }

        (last, candidate) = (point, candidate with { HasPrices = Math.Log(slope) < SteepBarrier.MostLogSlope });
        double logPrice = logFactor + Math.Log(price / (compiled.IsSquared ? 2 * candidate.Valuation.Risk : 1))
            + ((compiled.Problem.Goal.Budgeting!.Q - 1) * Math.Log(compiled.ExposureUnit));
        Record.Add(new(theta, excess, slope, strength < Negligible, attempt));
        return strength < Negligible && SkipsNegligible
            ? Trial.Unsolved(theta)
            : new Trial(theta, candidate, excess, logPrice, strength < Negligible);
    }

    // The risk is homogeneous, so it reads the same in any unit. Each row is divided by the unit, which leaves its slopes as they were.
    private static Compiled InWeights(Compiled inMoney)
    {
        double unit = inMoney.Problem.Unit;
        if (unit == 1)
        {
            return inMoney;
        }

        ConvexProgram sized = Sizing.Apply(inMoney.Program, Vectors.Filled(inMoney.Program.VariableCount, unit)).Program;
        Row[] rows = [.. sized.Rows.Select(row => new Row(row.Name, row.Body.Times(1 / unit), row.Lower / unit, row.Upper / unit))];
        return inMoney with { Program = sized.With(inMoney.Program.Objective, rows) };
    }

    private double ExcessOf(PortfolioCandidate candidate) => budgetRule.Evaluate(candidate.Valuation).Value / budget is var share
        && share > 0.1 ? Math.Log(share) : Math.Log(0.1) + (10 * share) - 1;

    // The barrier's slope over the risk's, where the point has its mass.
    private double Strength(Term barrier, PortfolioCandidate at)
    {
        double[] point = at.Solution.Point;
        double barrierSlope = new ConvexSum(barrier).Gradient(point).Zip(point, (slope, x) => x == 0 ? 0 : Math.Abs(slope * x)).Sum()
            / at.Probe.Length;
        double riskSlope = compiled.Program.Objective.SlopeSize();
        return barrierSlope / (compiled.IsSquared ? Math.Sqrt(riskSlope) * at.Valuation.Risk : riskSlope);
    }

    private Compiled WithBudgetRow()
    {
        // A short asset's variable is minus its weight.
        double[] ones = Vectors.Filled(compiled.Program.VariableCount, 1);
        Row row = Row.Linear("budget", SparseVector.FromDense(compiled.WeightsAt(ones)), budget, budget);
        return compiled with { Program = compiled.Program.With(rows: [.. compiled.Program.Rows, row]) };
    }
}
