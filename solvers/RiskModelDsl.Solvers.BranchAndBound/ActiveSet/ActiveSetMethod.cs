using RiskModelDsl.Certificates;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.BranchAndBound;

/// <summary>
/// A primal active-set method for a quadratic program over the convex hulls of its disjunctions. It starts from the parent's working
/// set, and an iteration costs the square of the number of names held (Bertsimas and Shioda, 2009).
/// </summary>
internal sealed class ActiveSetMethod
{
    // The duality gap at which a solve ends, beside the objective. The search prunes at a few hundred times this.
    private const double Accuracy = 1e-9;

    // A node that will be split anyway ends once its gap is this share of its distance from the cutoff.
    private const double RoughAccuracy = 0.05;

    // Newton's steps converge at once, so this many with nothing to admit means that rounding is all that is left.
    private const int MostIdleSteps = 6;
    private const int FewestAdmitted = 3;
    private const double NegligiblePrice = 1e-11;

    private readonly QuadraticModel model;
    private readonly SearchContext context;
    private readonly Mixture mixture;
    private readonly Directions directions;
    private readonly NewtonSystem system;
    private readonly RatioTest ratioTest;
    private readonly Pricing pricing;
    private WarmStart? last;
    private bool isPhaseOne;
    private long work;

    public ActiveSetMethod(QuadraticModel model, SearchContext context)
    {
        (this.model, this.context, mixture) = (model, context, new Mixture(model));
        directions = new Directions(model, mixture);
        (system, ratioTest, pricing) = (new(model, mixture, directions), new(model, mixture, directions), new(model, mixture));
    }

    public long Work => work + system.Work;

    /// <summary>Null if it stalls.</summary>
    public Relaxed? Solve(Restriction restriction, Relaxed from, double cutoff)
    {
        if (from.WarmStart is null || !ReferenceEquals(from.WarmStart, last))
        {
            system.Reset();
        }

        (last, isPhaseOne) = (null, false);
        mixture.Load(restriction, from);
        mixture.Evaluate();
        work += 2000 + (100 * model.Count);
        (int idle, double lastValue) = (0, double.PositiveInfinity);
        for (int iteration = 1; iteration <= 200 + (10 * (model.Count + model.Rows.Length)); iteration++)
        {
            if (iteration % 16 == 0 && !context.HasTime())
            {
                return Relaxed.At(from.Point);
            }

            directions.Build();
            if (!system.TrySolve(isPhaseOne))
            {
                break;
            }

            if (!isPhaseOne && !system.MeetsRows && !IsOnWorkingRows())
            {
                isPhaseOne = true;
                continue;
            }

            bool isWhole = ratioTest.Advance();
            mixture.Evaluate();
            work += 500 + (model.Count * (20L + (mixture.Support / 8)));
            if (!double.IsFinite(mixture.Value))
            {
                break;
            }

            if (isWhole && isPhaseOne && system.MeetsRows)
            {
                isPhaseOne = false;
                continue;
            }

            if (!isWhole || ReleasesRows())
            {
                continue;
            }

            double gap = pricing.Run(system.Prices, isPhaseOne);
            idle = pricing.HasCandidates ? 0 : idle + 1;
            if (Conclusion(gap, cutoff, idle > MostIdleSteps) is { } relaxed)
            {
                return relaxed;
            }

            if (idle > 2 * MostIdleSteps)
            {
                break;
            }

            // Many may join at once while that makes progress. One at a time is sure to.
            bool isStuck = Math.Abs(mixture.Value - lastValue) <= Accuracy * Math.Abs(mixture.Value) && iteration % 2 == 0;
            pricing.Admit(isStuck ? 1 : FewestAdmitted + (isPhaseOne ? 0 : directions.All.Length / 2));
            lastValue = mixture.Value;
        }

        return null;
    }

    private bool IsOnWorkingRows() => directions.Rows.TrueForAll(
        r => Math.Abs(mixture.Activities[r] - mixture.Target(r)) <= RowActivity.Tolerance(mixture.Target(r)));

    // Drops the inequalities whose prices have the wrong sign, and keeps the others' as the centre of the next step.
    private bool ReleasesRows()
    {
        bool releases = false;
        double negligible = NegligiblePrice * (isPhaseOne ? 1 : model.Scale);
        foreach (int r in directions.Rows)
        {
            double pressure = model.Rows[r].IsEquality ? 0 : system.Prices[r] * mixture.Sides[r];
            system.Prices[r] = pressure < 0 ? 0 : system.Prices[r];
            mixture.Multipliers[r] = isPhaseOne ? mixture.Multipliers[r] : system.Prices[r];
            if (pressure < -negligible)
            {
                mixture.Release(r);
                releases = true;
            }
        }

        return releases;
    }

    private Relaxed? Conclusion(double gap, double cutoff, bool isSpent)
    {
        (double priced, double tolerance, bool isFeasible) = (0, 0, true);
        for (int r = 0; r < model.Rows.Length; r++)
        {
            isFeasible &= RowActivity.Holds(model.Rows[r], mixture.Activities[r]);
            if (system.Prices[r] != 0)
            {
                priced += system.Prices[r] * (mixture.Activities[r] - mixture.Target(r));
                tolerance += Math.Abs(system.Prices[r]) * RowActivity.Tolerance(mixture.Target(r));
            }
        }

        if (isPhaseOne)
        {
            return priced - gap > 0.1 * tolerance ? Finish(isSolved: false) : null;
        }

        (double lagrangian, double size) = (mixture.Value + priced, context.SizeOf(mixture.Value));
        bool isSolved = isFeasible && (isSpent || gap + Math.Abs(priced) <= Accuracy * size);
        bool isCutOff = lagrangian - gap >= cutoff + (Accuracy * size);
        bool willSplit = mixture.IsFractional && double.IsFinite(cutoff) && gap + Math.Abs(priced) <= RoughAccuracy * (cutoff - lagrangian);
        return isSolved || isCutOff || willSplit ? Finish(isSolved) : null;
    }

    private Relaxed Finish(bool isSolved)
    {
        double[] multipliers = new double[model.Form.Program.Rows.Count];
        for (int r = 0; r < model.Rows.Length; r++)
        {
            multipliers[model.RowPlaces[r]] = system.Prices[r];
        }

        var solution = new Solution(StopReason.Converged) { Point = mixture.ToPoint(), Multipliers = multipliers };
        return new Relaxed(new Witness(solution) { IsOfInfeasibility = isPhaseOne, Convexity = model.Convexity }, solution.Point)
        {
            Value = isSolved ? mixture.Value : double.PositiveInfinity,
            WarmStart = last = mixture.Save(),
        };
    }
}
