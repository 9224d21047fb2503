using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solving;

/// <summary>
/// Gives a backend that failed other programs with the same optimum, each free of one kind of degeneracy. None needs to be exact,
/// because every point is checked against the program as it was.
/// </summary>
/// <param name="program">The program as it was.</param>
/// <param name="solve">Solves a restatement, and checks its point against that program.</param>
/// <param name="allowance">What is left for restatements.</param>
internal sealed class Restatement(ConvexProgram program, Func<Reduction, Attempt> solve, RetryBudget allowance)
{
    private const int MostSuspects = 8;
    private const int MostCuts = 20;
    private const double ZeroTolerance = 1e-7;
    private const double NearlyMet = 1e-5;
    private static readonly double[] Reaches = [1e2, 1e4, 1e6];
    private static readonly double[] Prices = [1e9, 1e11, 1e6, 1e3];

    private Attempt? settled;

    public Attempt Solve()
    {
        Solution? found = null;
        Attempt plain = solve(Afterwards(Reduction.None(program), solution => found = solution));
        if (plain.Status != Status.Failed || found is null)
        {
            return plain;
        }

        TryFixingZeros(found);
        TryCuts();
        TryBoxes(found);
        (HashSet<int> spare, Solution best) = DropSpareRows(found);
        TryPrices(spare, best);
        return settled ?? plain;
    }

    private static Reduction Afterwards(Reduction reduction, Func<Solution, Solution> last) =>
        new(reduction.Program, reduction.MapStart, solution => last(reduction.MapBack(solution)));

    private Solution? Try(Reduction restated)
    {
        Solution? found = null;
        if (settled is null && allowance.TrySpend() && solve(Afterwards(restated, solution => found = solution)) is var attempt
            && (attempt.IsCertified || attempt is { IsFinal: true, Status: Status.LimitReached }))
        {
            settled = attempt;
        }

        return found;
    }

    // Where the optimum has no risk, the objective's slopes vanish with the weights, and what is left of those never looks small.
    private void TryFixingZeros(Solution found)
    {
        (double[] lower, double[] upper) = ([.. program.Lower], [.. program.Upper]);
        int[] dust = [.. Enumerable.Range(0, lower.Length).Where(i => Math.Abs(found.Point[i]) < ZeroTolerance && lower[i] <= 0 && upper[i] >= 0)];
        if (Array.Exists(dust, i => found.Point[i] != 0))
        {
            Array.ForEach(dust, i => lower[i] = upper[i] = 0);
            Try(Reduction.None(program.WithBounds(lower, upper)));
        }
    }

    private void TryCuts()
    {
        if (!program.Terms.Any(MeasureCuts.IsMeasure))
        {
            return;
        }

        var cuts = new MeasureCuts(program);
        for (int round = 0; round < MostCuts && Try(cuts.Reduction) is { } solution; round++)
        {
            // Near the origin each cut only shrinks the point, while the duals hold at the origin too.
            if (Vectors.SumOfMagnitudes(solution.Point) < 1e-2)
            {
                Try(Afterwards(cuts.Reduction, near => near with { Point = new double[near.Point.Length] }));
            }

            if (!cuts.TryCut(solution.Point))
            {
                return;
            }
        }
    }

    // Where the optimum is not unique, a variable that costs nothing can drift off, and take the digits of the others with it.
    private void TryBoxes(Solution found)
    {
        foreach (double reach in Reaches.Where(reach => Vectors.MaxMagnitude(found.Point) > 0.01 * reach))
        {
            Try(Reduction.None(program.Boxed(reach)));
        }
    }

    // A row that the others imply, or only touch, leaves the multipliers without a bound. Without it the optimum is the same.
    private (HashSet<int> Spare, Solution Best) DropSpareRows(Solution found)
    {
        HashSet<int> spare = [];
        foreach (int[] rows in Suspects(found).Take(MostSuspects).ToArray())
        {
            HashSet<int> more = [.. spare, .. rows];
            if (Try(Without(more)) is { } solution && more.All(r => IsNearlyMet(program.Rows[r], solution.Point)))
            {
                (spare, found) = (more, solution);
            }
        }

        return (spare, found);
    }

    // A curved row that allows one point has no finite price. At a price λ the minimum is within 1/λ of it, and breaks it by 1/λ².
    private void TryPrices(HashSet<int> spare, Solution found)
    {
        ConvexSum objective = program.Objective;
        double slope = double.MaxNumber(objective.SlopeSize(), Vectors.MaxMagnitude(objective.Gradient(found.Point)));
        foreach (int row in ByLargestMultiplier(found).Where(r => !program.Rows[r].Body.IsLinear).Take(2))
        {
            Reduction rest = Without([.. spare, row]);
            ConvexSum body = program.Rows[row].Body;
            foreach (double price in Prices.Select(price => price * slope / body.SlopeSize()))
            {
                Try(new Reduction(rest.Program.With(objective.Plus(body.Times(price))), start => start, solution =>
                {
                    solution = rest.MapBack(solution);
                    solution.Multipliers[row] = price;
                    return solution;
                }));
            }
        }
    }

    // A constraint that is many rows, such as a box, is dropped whole.
    private IEnumerable<int[]> Suspects(Solution found) => ByLargestMultiplier(found).Select(r => program.Rows[r].Name).Distinct().Select(name =>
        Enumerable.Range(0, program.Rows.Count).Where(r => program.Rows[r].Name == name && !program.Rows[r].IsEquality).ToArray());

    private IEnumerable<int> ByLargestMultiplier(Solution found) => Enumerable.Range(0, found.Multipliers.Length)
        .Where(r => found.Multipliers[r] != 0 && !program.Rows[r].IsEquality)
        .OrderByDescending(r => Math.Abs(found.Multipliers[r]) * program.Rows[r].Body.SlopeSize());

    private static bool IsNearlyMet(Row row, double[] point) =>
        row.Violation(point) <= NearlyMet * row.Body.SlopeSize() * Vectors.SumOfMagnitudes(point);

    private Reduction Without(HashSet<int> dropped)
    {
        int[] kept = [.. Enumerable.Range(0, program.Rows.Count).Where(r => !dropped.Contains(r))];
        return new Reduction(program.With(rows: [.. kept.Select(r => program.Rows[r])]), start => start, solution =>
        {
            double[] multipliers = new double[program.Rows.Count];
            for (int k = 0; k < solution.Multipliers.Length; k++)
            {
                multipliers[kept[k]] = solution.Multipliers[k];
            }

            return solution with { Multipliers = multipliers };
        });
    }
}
