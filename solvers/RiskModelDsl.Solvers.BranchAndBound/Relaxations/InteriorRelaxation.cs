using RiskModelDsl.Certificates;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.BranchAndBound;

/// <summary>The continuous relaxation of a node of any convex program, solved by the interior-point method.</summary>
internal sealed class InteriorRelaxation(SearchContext context)
{
    // A feasible node takes about 20 iterations. One that takes this many is first tested for feasibility.
    private const int FirstIterations = 50;
    private const double Accuracy = 1e-9;
    private const double FeasibleWithin = 1e-8;

    // A perspective has no derivative at t = 0, so its tangent is taken beside that point, where the slope in x is nearly 0.
    private const double NearZero = 1e-15;

    private static readonly InteriorPointSolver Method = new();

    public long Work { get; private set; }

    public Relaxed Solve(Restriction restriction)
    {
        ConvexProgram node = NodeProgram(restriction);
        Solution solution = Run(node, FirstIterations);
        if (solution.Reason != StopReason.Converged)
        {
            Reduction elastic = Elastic(node);
            if (Run(elastic.Program, null) is { HasPoint: true } nearest && nearest.Point[^1] > Accuracy)
            {
                Solution farkas = elastic.Undo(nearest);
                return new Relaxed(new Witness(BesideZero(farkas)) { IsOfInfeasibility = true }, farkas.Point);
            }

            solution = solution.Reason == StopReason.IterationLimit ? Run(node, null) : solution;
        }

        if (!solution.HasPoint || !Array.TrueForAll(solution.Point, double.IsFinite))
        {
            return Relaxed.At(new double[node.VariableCount]) with { IsUnbounded = solution.Reason == StopReason.Unbounded };
        }

        return new Relaxed(new Witness(BesideZero(solution)) { Convexity = context.Convexity }, solution.Point)
        {
            Value = IsFeasible(node, solution.Point) && node.Objective.Value(solution.Point) is var value && double.IsFinite(value)
                ? value
                : double.PositiveInfinity,
            IsUnbounded = solution.Reason == StopReason.Unbounded,
        };
    }

    private static bool IsFeasible(ConvexProgram node, double[] point) => node.Rows.All(row => row.Body.Value(point) is var value
        && Math.Max(row.Lower - value, value - row.Upper) <= FeasibleWithin * Math.Max(1, Math.Abs(value)));

    // Rows and variables keep their places. Where a disjunction has one piece left, bounds stand for its rows.
    private static ConvexProgram NodeProgram(Restriction restriction)
    {
        (DisjunctiveForm form, ConvexProgram program) = (restriction.Form, restriction.Form.Program);
        (double[] lower, double[] upper) = (new double[program.VariableCount], new double[program.VariableCount]);
        for (int i = 0; i < lower.Length; i++)
        {
            (lower[i], upper[i]) = restriction.Range(i);
        }

        ConvexSum Live(ConvexSum sum) => sum.IsLinear ? sum : new(
            sum.Linear,
            [.. sum.Terms.Where(term => term.Function.IsHomogeneous || term.ScaleVariable is not int t || upper[t] > 0)],
            sum.Constant);
        HashSet<int> coupling = [.. form.CouplingRows];
        bool IsSpent(Row row, int r) => coupling.Contains(r)
            ? row.Body.IsLinear && AlwaysHolds(row, lower, upper)
            : restriction.IsChosen(form.Owner[row.Body.Linear.Indices[0]]);
        return new ConvexProgram(Live(program.Objective), lower, upper, [.. program.Rows.Select(
            (row, r) => IsSpent(row, r) ? Row.Free(row.Name) : new Row(row.Name, Live(row.Body), row.Lower, row.Upper))]);
    }

    private static bool AlwaysHolds(Row row, double[] lower, double[] upper)
    {
        (double least, double most) = (0, 0);
        for (int k = 0; k < row.Body.Linear.Count; k++)
        {
            (int i, double a) = (row.Body.Linear.Indices[k], row.Body.Linear.Values[k]);
            (least, most) = (least + (a * (a > 0 ? lower : upper)[i]), most + (a * (a > 0 ? upper : lower)[i]));
        }

        return least >= row.Lower - RowActivity.Tolerance(row.Lower) && most <= row.Upper + RowActivity.Tolerance(row.Upper);
    }

    // Phase one: the least slack by which the coupling rows must give way. Its multipliers are a Farkas witness.
    private Reduction Elastic(ConvexProgram node)
    {
        var builder = new ProgramBuilder(node);
        int slack = builder.AddVariables(1, 0);
        var lowerSides = new List<(int Row, int Added)>();
        foreach (int r in context.Form.CouplingRows)
        {
            Row row = node.Rows[r];
            ConvexSum Giving(int side) => row.Body.Plus(new ConvexSum(SparseVector.Unit(slack, -side)));
            builder.Rows[r] =
                double.IsFinite(row.Upper) ? new Row(row.Name, Giving(1), double.NegativeInfinity, row.Upper) : Row.Free(row.Name);
            if (double.IsFinite(row.Lower))
            {
                lowerSides.Add((r, builder.AddRow(row.Name, Giving(-1).Linear, row.Lower)));
            }
        }

        return new Reduction(builder.Build(new ConvexSum(SparseVector.Unit(slack))), start => [.. start, 1], solution =>
        {
            double[] multipliers =
                solution.Multipliers.Length == builder.Rows.Count ? solution.Multipliers : new double[builder.Rows.Count];
            lowerSides.ForEach(pair => multipliers[pair.Row] += multipliers[pair.Added]);
            return solution with { Point = solution.Point[..slack], Multipliers = multipliers[..node.Rows.Count] };
        });
    }

    private Solution BesideZero(Solution solution)
    {
        double[] point = [.. solution.Point];
        foreach (Term term in context.Program.Terms)
        {
            if (term is { ScaleVariable: int t, Function.IsHomogeneous: false } && solution.Point[t] <= 0)
            {
                bool isBarrier = term.Function is PowerBarrier;
                point[t] = isBarrier ? NearZero * NearZero : NearZero;
                Span<double> positive = point.AsSpan(term.Start, isBarrier ? term.Dimension : 0);
                Vectors.AtLeast(positive, NearZero, positive);
            }
        }

        return solution with { Point = point };
    }

    private Solution Run(ConvexProgram program, int? iterations)
    {
        var settings = new SolveSettings { Tolerance = Accuracy, MaxIterations = iterations, TimeLimit = context.TimeLeft };
        Solution solution = Method.Solve(program, settings, context.Cancellation);
        Work += (solution.Iterations + 5L) * 300 * (program.VariableCount + program.Rows.Count);
        return solution;
    }
}
