using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>
/// Writes u = p − m with p, m ≥ 0 wherever a term reads |u|: an absolute value becomes p + m, and a power below 2 becomes a sum over
/// both parts, so that its cusp is the end of a domain. Every such term rises with p and with m, so all that read one u share one pair.
/// </summary>
internal sealed class SignSplit
{
    private const int InObjective = -1;

    private readonly ConvexProgram program;
    private readonly ProgramBuilder builder;
    private readonly List<Pair> pairs = [];
    private readonly Dictionary<Term, Term> powers = [];
    private readonly List<(Term Term, int Row, int[] Pairs)> sums = [];

    /// <summary>For each variable, one more than the index of its latest pair.</summary>
    private readonly int[] latest;

    private SignSplit(ConvexProgram program) =>
        (this.program, builder, latest) = (program, new ProgramBuilder(program), new int[program.VariableCount]);

    /// <summary>New variables and rows come after the old, one row for each pair.</summary>
    public static Reduction Apply(ConvexProgram program) =>
        program.Terms.Any(IsSplit) ? new SignSplit(program).Apply() : Reduction.None(program);

    private static bool IsSplit(Term term) => term.Function is AbsoluteSum or WeightedPowers { MayHaveCusps: true };

    private static double CenterOf(Term term, int i) => term.Center.IsEmpty ? 0 : term.Center[i];

    private Reduction Apply()
    {
        // A power needs its parts side by side, so it chooses their places.
        foreach (Term term in program.Terms.Where(term => term.Function is WeightedPowers && IsSplit(term)).Distinct())
        {
            powers[term] = OverParts(term, (WeightedPowers)term.Function);
        }

        ConvexSum objective = Rewrite(program.Objective, InObjective);
        for (int r = 0; r < program.Rows.Count; r++)
        {
            Row row = program.Rows[r];
            builder.Rows[r] = row.Body.IsLinear ? row : new Row(row.Name, Rewrite(row.Body, r), row.Lower, row.Upper);
        }

        return new Reduction(builder.Build(objective), start => [.. start, .. new double[2 * pairs.Count]], Undo);
    }

    private ConvexSum Rewrite(ConvexSum sum, int row)
    {
        SparseVector linear = sum.Linear;
        foreach (Term term in sum.Terms.Where(term => term.Function is AbsoluteSum))
        {
            linear = linear.Plus(OverParts(term, ((AbsoluteSum)term.Function).Costs, row));
        }

        Term[] kept = [.. sum.Terms.Where(term => term.Function is not AbsoluteSum).Select(term => powers.GetValueOrDefault(term, term))];
        return new ConvexSum(linear, kept, sum.Constant);
    }

    private Term OverParts(Term term, WeightedPowers function)
    {
        int[] used = [.. Enumerable.Range(0, term.Dimension).Where(i => function.Costs[i] > 0)];
        if (Array.TrueForAll(used, i => SignOf(term, i) > 0))
        {
            return term.Moved(new WeightedPowers([.. function.Costs], function.Power), term.Start, null, term.ScaleVariable);
        }

        int first = builder.AddVariables(2 * used.Length, 0);
        for (int k = 0; k < used.Length; k++)
        {
            AddPair(term, used[k], first + k, first + used.Length + k);
        }

        double[] costs = Array.ConvertAll(used, i => function.Costs[i]);
        return term.Moved(new WeightedPowers([.. costs, .. costs], function.Power), first, null, term.ScaleVariable);
    }

    private SparseVector OverParts(Term term, ReadOnlySpan<double> costs, int row)
    {
        int[] read = new int[term.Dimension];
        (int[] indices, double[] values, int count) = (new int[2 * read.Length], new double[2 * read.Length], 0);
        for (int i = 0; i < read.Length; i++)
        {
            (double cost, int sign) = (term.Weight * costs[i], SignOf(term, i));
            read[i] = cost == 0 || sign != 0 ? -1 : PairOf(term, i);
            if (read[i] >= 0)
            {
                (indices[count], values[count++]) = (pairs[read[i]].Plus, cost);
                (indices[count], values[count++]) = (pairs[read[i]].Minus, cost);
            }
            else if (cost != 0)
            {
                (indices[count], values[count++]) = (term.Start + i, sign * cost);
            }
        }

        sums.Add((term, row, read));
        Array.Sort(indices, values, 0, count);
        return new SparseVector(indices[..count], values[..count]);
    }

    /// <summary>The sign of an argument if its bounds fix it, or 0.</summary>
    private int SignOf(Term term, int i) =>
        CenterOf(term, i) != 0 ? 0 : program.Lower[term.Start + i] >= 0 ? 1 : program.Upper[term.Start + i] <= 0 ? -1 : 0;

    private int PairOf(Term term, int i)
    {
        double center = CenterOf(term, i);
        for (int k = latest[term.Start + i] - 1; k >= 0; k = pairs[k].Earlier)
        {
            if (pairs[k].Center == center && (center == 0 || pairs[k].ScaleVariable == term.ScaleVariable))
            {
                return k;
            }
        }

        int plus = builder.AddVariables(2, 0);
        return AddPair(term, i, plus, plus + 1);
    }

    private int AddPair(Term term, int i, int plus, int minus)
    {
        (int variable, double center) = (term.Start + i, CenterOf(term, i));
        (SparseVector entries, double level) = term.ScaleVariable is int t
            ? (SparseVector.Unit(variable).Plus(t, -center).Plus(new SparseVector([plus, minus], [-1, 1])), 0)
            : (new SparseVector([variable, plus, minus], [1, -1, 1]), center);
        builder.Rows.Add(Row.Linear("parts", entries, level, level));
        pairs.Add(new Pair(variable, center, term.ScaleVariable, plus, minus, latest[variable] - 1));
        return (latest[variable] = pairs.Count) - 1;
    }

    private Solution Undo(Solution split)
    {
        double[] point = split.Point[..program.VariableCount];
        foreach (Pair pair in pairs)
        {
            if (split.Reason == StopReason.Converged && split.Point[pair.Plus] == 0 && split.Point[pair.Minus] == 0)
            {
                double kink = pair.ScaleVariable is int t ? pair.Center * point[t] : pair.Center;
                point[pair.Variable] = Math.Min(Math.Max(kink, program.Lower[pair.Variable]), program.Upper[pair.Variable]);
            }
        }

        Solution solution = split with { Point = point, Multipliers = [.. split.Multipliers.Take(program.Rows.Count)] };
        return split.Multipliers.Length == builder.Rows.Count ? WithDuals(solution, split.Multipliers) : solution;
    }

    // A pair's multiplier is the slope of all its terms together. A power has no slope at the kink, and elsewhere only adds to the sign.
    private Solution WithDuals(Solution solution, double[] multipliers)
    {
        double WeightOf(Term term, int row) => term.Weight * (row == InObjective ? 1 : multipliers[row]);
        (Term Term, int Row, int[] Pairs)[] priced = [.. sums.Where(sum => WeightOf(sum.Term, sum.Row) > 0)];
        double[] totals = new double[pairs.Count];
        foreach ((Term term, int row, int[] read) in priced)
        {
            ReadOnlySpan<double> costs = ((AbsoluteSum)term.Function).Costs;
            for (int i = 0; i < read.Length; i++)
            {
                if (read[i] >= 0)
                {
                    totals[read[i]] += WeightOf(term, row) * costs[i];
                }
            }
        }

        foreach ((Term term, _, int[] read) in priced)
        {
            double[] dual = new double[read.Length];
            for (int i = 0; i < read.Length; i++)
            {
                dual[i] = read[i] >= 0 ? Math.Clamp(multipliers[program.Rows.Count + read[i]] / totals[read[i]], -1, 1)
                    : SignOf(term, i) < 0 ? -1 : 1;
            }

            solution = solution.WithDual(term, dual);
        }

        return solution;
    }

    private readonly record struct Pair(int Variable, double Center, int? ScaleVariable, int Plus, int Minus, int Earlier);
}
