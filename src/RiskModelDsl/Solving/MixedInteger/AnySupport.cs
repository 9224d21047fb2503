using RiskModelDsl.Compilation;
using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solving;

/// <summary>The integer program of a mandate alone, in which a name that counts as held has a weight that is not 0.</summary>
internal sealed class AnySupport
{
    // Where the mandate does not bound a position, none larger than this many times the least size of a portfolio is sought.
    private const double LargestPosition = 1000;
    private const double SmallestPosition = 1e-5;
    private const double TightGap = 1e-8;
    private const double LooseGap = 0.3;

    // So wide that the first choice that is found ends the search.
    private const double AnyGap = 1e9;

    private readonly Compiled compiled;
    private readonly ProgramBuilder builder;
    private readonly Switches switches;
    private readonly double size;

    public AnySupport(Problem problem)
    {
        // A goal is compiled only for its own integer variables. With none left at all, a count gives the program some.
        Problem rules = problem.Goal is SumGoal { Expression.Shape: Shape.Integer } ? problem : problem with { Goal = Problem.AnyWeights };
        compiled = Compiler.Compile(rules.IsInteger ? rules : rules with { Goal = new SumGoal(new Count(rules.Mandate.Context.Weights)) });
        int[] needed = TieRows.Needed(compiled);
        size = IntegerSizing.Demanded(compiled.Program, compiled.MinPosition);
        Limits limits = Limits.Of(compiled.Program, needed, null, size).Assuming(needed, LargestPosition * size);
        builder = new ProgramBuilder(limits.Narrowed(compiled.Program));
        TieRows.Add(builder, compiled, limits);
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
        Budgeting? optional = Support.OptionalBudgets(goal.Problem);
        IEnumerable<SparseVector> positive = goal.Problem.Goal switch
        {
            RatioGoal { Denominator: LinearDenominator linear } => [SparseVector.FromDense(linear.Coefficients)],
            RatioGoal { Budgeting: { Q: >= 1 } budgeting } when optional is null =>
                budgeting.BudgetedParts.Select(budgeting.ExposureRow),
            RatioGoal { Budgeting: { } budgeting } =>
                [budgeting.BudgetedParts.Select(budgeting.ExposureRow).Aggregate((sum, row) => sum.Plus(row))],
            _ => [],
        };
        foreach (SparseVector exposure in positive)
        {
            double unit = exposure.Count > 0 ? Vectors.MaxMagnitude(exposure.Values) : 1;
            builder.AddRow("objective", exposure, SmallestPosition * size * unit);
        }

        for (int i = 0; i < compiled.AssetCount; i++)
        {
            if (optional?.Budgets.IsPositive(i) == true)
            {
                builder.AddRow("objective", optional.ExposureRow(i), 0);
            }
        }

        return this;
    }

    /// <summary>The allowed choice with the largest total of these merits; null if there is none.</summary>
    /// <param name="merits">One for each asset.</param>
    /// <param name="run">The way to the backend.</param>
    /// <param name="mustBeBest">If false, a good choice will do.</param>
    /// <param name="guess">Weights whose switches are preferred.</param>
    /// <exception cref="OutcomeException">The backend could not tell.</exception>
    public Support? Find(double[] merits, SolveRun run, bool mustBeBest = false, double[]? guess = null)
    {
        SparseVector wanted = compiled.FirstSwitch is int first ? SparseVector.FromDense(merits, first) : SparseVector.Empty;
        ConvexProgram program = builder.Build(new ConvexSum(wanted.Plus(MeritsOfTies(mustBeBest ? null : guess)).Times(-1)));
        Solution found = IntegerCall.Solve(program, size, run, mustBeBest ? TightGap : LooseGap, gap: mustBeBest ? 0 : AnyGap);
        WasChecked = found.IsChecked;
        if (found.Reason == StopReason.Infeasible)
        {
            return null;
        }

        if (!found.HasPoint || (found.Reason != StopReason.Converged && (mustBeBest || found.Reason == StopReason.Failed)))
        {
            throw new OutcomeException(IntegerCall.Failure(found, run));
        }

        Support support = switches.SupportAt(found.Point).With(compiled, found.Point);
        return compiled.MinPosition > 0 ? support : support.Opened();
    }

    // Each switch is worth what it would free of the guess.
    private SparseVector MeritsOfTies(double[]? guess)
    {
        double[] merits = new double[compiled.Program.VariableCount];
        double[]? point = guess is null || compiled.Switchboard is null ? null : compiled.PointAt(guess);
        foreach (Tie tie in point is null ? [] : compiled.Switchboard!.Ties)
        {
            double freed = tie.IsTwoSided ? Math.Abs(tie.Form.Value(point)) : Math.Max(tie.Form.Value(point), 0);
            merits[tie.Switch] += Math.Round((tie.FreesWhenOn ? freed : -freed) / size, 5);
        }

        return SparseVector.FromDense(merits);
    }
}
