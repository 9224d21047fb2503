using RiskModelDsl.Certificates;
using RiskModelDsl.Certification;
using RiskModelDsl.Compilation;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solving;

/// <summary>What is left of risk + barrier once its steepest layers are settled.</summary>
internal sealed class Remainder
{
    // Shares of a layer's largest slope, above which a variable is fixed and a row is held.
    private const double Settling = 1e-2;
    private const double Holding = 1e-3;
    private const double Noise = 1e-10;
    private const double LeastRiskShare = 1e-13;

    // The box, as a share of the program's reach: wide for any portfolio, yet well inside what the certificate measures.
    private const double BoxShare = 1e-2;

    private readonly SolveRun run;
    private readonly ConvexProgram boxed;
    private readonly Lazy<double> logSlope;
    private readonly Lazy<Remainder?> withoutRisk;

    /// <param name="program">The face that the layers leave, with the risk as its objective.</param>
    /// <param name="barrier">The barrier on the variables that are still free, at a weight of 1.</param>
    /// <param name="layers">The steepest first.</param>
    /// <param name="run">The way to the backend.</param>
    public Remainder(ConvexProgram program, Term barrier, Layer[] layers, SolveRun run)
    {
        (Program, Barrier, Layers, this.run) = (program, barrier, layers, run);

        // Beside a steep layer nothing holds back the variables that it does not touch.
        boxed = program.Boxed(BoxShare * Probe.Reach(program));
        logSlope = new(LeastLogSlope);
        withoutRisk = new(() => Peeled(LeastRiskShare));
    }

    public ConvexProgram Program { get; }

    public Term Barrier { get; }

    public Layer[] Layers { get; }

    /// <summary>The logarithm of the barrier's largest slope, where that is least. It is −∞ if no constraint keeps it up.</summary>
    public double LogSlope => logSlope.Value;

    public bool HasBudgets => Enumerable.Range(0, Barrier.Dimension).Any(Function.NeedsPositive);

    private PowerBarrier Function => (PowerBarrier)Barrier.Function;

    /// <summary>What one more layer leaves; null if it was not solved. Where risk is lost in rounding, any λ gives the same.</summary>
    public Remainder? Next(double logWeight) =>
        (Math.Exp(-logWeight - LogSlope) is > LeastRiskShare and var share ? Peeled(share) : null) ?? withoutRisk.Value;

    // The largest m with x ≥ m·b leaves the slopes (b/x)^q at most m^−q.
    private double LeastLogSlope()
    {
        int[] budgeted = [.. Enumerable.Range(0, Barrier.Dimension).Where(Function.NeedsPositive)];
        if (budgeted.Length == 0)
        {
            return double.NegativeInfinity;
        }

        var builder = new ProgramBuilder(boxed);
        double cap = BoxShare / 2 * Probe.Reach(Program);
        int multiple = builder.AddVariables(1, 0, cap);
        foreach (int i in budgeted)
        {
            builder.AddRow("objective", SparseVector.Unit(Barrier.Start + i).Plus(multiple, -Function.Budgets.Values[i]), 0);
        }

        return Solved(run.Diagnostic, builder.Build(new ConvexSum(SparseVector.Unit(multiple, -1))))?.Solution.Point[multiple]
            is > 0 and double found && found < cap
            ? -Function.Q * Math.Log(found)
            : double.NegativeInfinity;
    }

    private Remainder? Peeled(double riskShare)
    {
        var level = new ConvexSum(BarrierForm.Multiplied(Barrier, -LogSlope));
        ConvexSum risk = Program.Objective.Times(riskShare / BarrierForm.UnitOf(Program.Objective));
        if (Solved(run, boxed.With(level.Plus(risk))) is not { } found)
        {
            return null;
        }

        (double[] point, double[] prices) = (found.Solution.Point, found.Report.RowMultipliers);
        double[] slopes = level.Gradient(point);
        double top = Vectors.MaxMagnitude(slopes);
        double[] forces = [.. prices.Zip(Program.Rows, (price, row) => Math.Abs(price) * row.Body.SlopeSize())];
        int[] RowsAbove(double share) => [.. Enumerable.Range(0, forces.Length).Where(r => forces[r] >= share * top)];

        // A curved row's face may leave no room in which a row with a smaller multiplier could be priced again.
        int[] rows = RowsAbove(Array.Exists(RowsAbove(Holding), r => !Program.Rows[r].Body.IsLinear) ? Noise : Holding);
        ConvexProgram face = Face.Of(Program, point, Enumerable.Range(0, point.Length).Where(IsSettled), rows);
        int[] settled = [.. Enumerable.Range(0, Barrier.Dimension).Where(i => Function.NeedsPositive(i) && IsFixed(Barrier.Start + i))];
        double[] budgets = [.. Function.Budgets.Values.Select((budget, i) => IsFixed(Barrier.Start + i) ? 0 : budget)];
        return settled.Length == 0 ? null : new Remainder(
            face,
            new Term(new PowerBarrier(Budgets.Of(budgets), Function.Q), Barrier.Weight, Barrier.Start),
            [.. Layers, new Layer(LogSlope, found.Solution with { Multipliers = prices }, settled, rows)],
            run);

        bool IsSettled(int i) => Math.Max(Math.Abs(slopes[i]), Math.Abs(found.Report.ReducedCosts[i])) >= Settling * top;
        bool IsFixed(int i) => face.Lower[i] == face.Upper[i];
    }

    // The lower layers are not yet in balance, so only feasibility and the gap count. The certificate of the whole has the last word.
    private static Candidate? Solved(SolveRun run, ConvexProgram program)
    {
        Candidate Certify(Solution solution)
        {
            Candidate found = Candidate.Of(program, solution, run.Tolerance);
            Certificate certificate = found.Certificate;
            bool isGood = certificate.Verified
                || (solution.Reason == StopReason.Converged && Math.Max(certificate.Feasibility, certificate.Gap) < run.Tolerance);
            return found with { Report = found.Report with { Certificate = certificate with { Verified = isGood } } };
        }

        Attempt attempt = run.Solve(Reduction.None(program), Certify, null);
        return attempt is { Status: Status.LimitReached, IsFinal: true } ? throw new OutcomeException(attempt.ToFailure())
            : attempt.IsCertified ? attempt.Candidate
            : null;
    }
}
