using RiskModelDsl.Compilation;
using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;
using RiskModelDsl.Solving;

namespace RiskModelDsl.Integers;

/// <summary>The integer program of a mandate alone, in which a name that counts as held has a weight that is not 0.</summary>
internal sealed class AnySupport
{
    // Where the mandate does not bound a position, none larger than this many times the least size of a portfolio is sought.
    private const double LargestPosition = 1000;
    private const double SmallestPosition = 1e-5;
    private const double TightGap = 1e-8;
    private const double LooseGap = 0.3;

    private readonly Compiled compiled;
    private readonly ProgramBuilder builder;
    private readonly Switches switches;
    private readonly double size;

    public AnySupport(Problem problem)
    {
        // Reading the count gives the program its binaries, even if no rule that is left needs them.
        compiled = Compiler.Compile(problem with { Goal = new SumGoal(new Count(problem.Mandate.Context.Weights)) });
        int[] assets = Vectors.Range(compiled.AssetCount);
        size = IntegerSizing.Demanded(compiled.Program, compiled.MinPosition);
        Limits limits = Limits.Of(compiled.Program, assets, null, size).Assuming(assets, LargestPosition * size);
        builder = new ProgramBuilder(limits.Narrowed(compiled.Program));
        switches = new Switches(builder, compiled, limits, compiled.MinPosition > 0 ? compiled.MinPosition : SmallestPosition * size);
        switches.AllowZerosInRows();
        AssumedLimit = limits.Assumed;
    }

    /// <summary>The size beyond which positions are not sought, if the mandate allows larger ones.</summary>
    public double? AssumedLimit { get; }

    /// <summary>Whether the last verdict of <see cref="Find"/> was checked apart from the backend.</summary>
    public bool WasChecked { get; private set; }

    /// <summary>Keeps the search to where the goal is defined.</summary>
    public AnySupport Within(Compiled goal)
    {
        switches.WithZerosAllowed(goal.Program.Objective);
        IEnumerable<SparseVector> positive = goal.Problem.Goal switch
        {
            RatioGoal { Denominator: LinearDenominator linear } => [SparseVector.FromDense(linear.Coefficients)],
            RatioGoal { Budgeting: { Q: >= 1, Split.IsOverAssets: false } budgeting } =>
                budgeting.BudgetedParts.Select(budgeting.ExposureRow),
            RatioGoal { Budgeting: { } budgeting } =>
                [budgeting.BudgetedParts.Select(budgeting.ExposureRow).Aggregate((sum, row) => sum.Plus(row))],
            _ => [],
        };
        foreach (SparseVector exposure in positive)
        {
            builder.AddRow("objective", exposure, SmallestPosition * size * Math.Max(Vectors.MaxMagnitude(exposure.Values), 1e-12));
        }

        for (int i = 0; i < compiled.AssetCount; i++)
        {
            if (Support.OptionalBudgets(goal.Problem.Goal) is { } budgeting && budgeting.Budgets.IsPositive(i))
            {
                builder.AddRow("objective", budgeting.ExposureRow(i), 0);
            }
        }

        return this;
    }

    /// <summary>The allowed choice with the largest total of these merits; null if there is none.</summary>
    /// <param name="merits">One for each asset.</param>
    /// <param name="run">The way to the backend.</param>
    /// <param name="mustBeBest">If false, a good choice will do.</param>
    /// <exception cref="OutcomeException">The backend could not tell.</exception>
    public Support? Find(double[] merits, SolveRun run, bool mustBeBest = false)
    {
        var objective = new ConvexSum(SparseVector.FromDense(merits, compiled.FirstSwitch!.Value).Times(-1));
        Solution found = IntegerCall.Solve(builder.Build(objective), size, run, mustBeBest ? TightGap : LooseGap);
        WasChecked = found.IsChecked;
        if (found.Reason == StopReason.Infeasible)
        {
            return null;
        }

        if (!found.HasPoint || (found.Reason != StopReason.Converged && (mustBeBest || found.Reason == StopReason.Failed)))
        {
            throw new OutcomeException(IntegerCall.Failure(found, run));
        }

        Support support = switches.SupportAt(found.Point);
        return compiled.MinPosition > 0 ? support : Support.Open([.. merits.Select((_, i) => support.Holds(i))]);
    }
}
