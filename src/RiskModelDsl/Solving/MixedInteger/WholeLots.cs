using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solving;

/// <summary>
/// Where a row says that x = size · n + offset for an integer n, puts n in the place of x. The terms then read the integers themselves,
/// so a backend sees what rounding costs, and has one equation less for each asset.
/// </summary>
internal sealed class WholeLots
{
    // A bound that is a whole number of lots must stay one after the division.
    private const double Rounding = 1e-9;

    private readonly ConvexProgram program;
    private readonly Dictionary<int, (int Count, double Size, double Offset)> lots = [];
    private readonly Dictionary<int, int> placeOfCount = [];
    private readonly HashSet<Row> spent = [];

    private WholeLots(ConvexProgram program)
    {
        this.program = program;
        HashSet<int> integers = [.. program.Integers];
        Term[] terms = [.. program.Terms];
        foreach (Row row in program.Rows.Where(row => row is { IsEquality: true, Body: { IsLinear: true, Linear.Count: 2 } }))
        {
            SparseVector a = row.Body.Linear;
            int k = integers.Contains(a.Indices[0]) ? 0 : 1;
            (int count, int x) = (a.Indices[k], a.Indices[1 - k]);
            if (integers.Contains(count) && !integers.Contains(x) && !lots.ContainsKey(x) && !placeOfCount.ContainsKey(count)
                && Array.TrueForAll(terms, term => !Reads(term, count) && (!Reads(term, x) || IsRescalable(term))))
            {
                (lots[x], placeOfCount[count]) = ((count, -a.Values[k] / a.Values[1 - k], row.Upper / a.Values[1 - k]), x);
                spent.Add(row);
            }
        }
    }

    public static Reduction Apply(ConvexProgram program) =>
        new WholeLots(program) is { lots.Count: > 0 } found ? new(found.Rewritten(), found.ToCounts, found.Undo) : Reduction.None(program);

    private static bool Reads(Term term, int i) => (i >= term.Start && i < term.Start + term.Dimension) || term.ScaleVariable == i;

    private static bool IsRescalable(Term term) => term is { ScaleVariable: null, Function: Quadratic or Norm or AbsoluteSum };

    private int PlaceOf(int i) => placeOfCount.GetValueOrDefault(i, i);

    private (double Size, double Offset) MapOf(int i) => lots.TryGetValue(i, out var lot) ? (lot.Size, lot.Offset) : (1, 0);

    private ConvexProgram Rewritten()
    {
        (double[] lower, double[] upper) = ([.. program.Lower], [.. program.Upper]);
        foreach ((int x, (int count, double size, double offset)) in lots)
        {
            (double first, double second) = ((lower[x] - offset) / size, (upper[x] - offset) / size);
            lower[x] = Math.Max(lower[count], Math.Ceiling(Math.Min(first, second) - Rounding)) + 0.0;
            upper[x] = Math.Min(upper[count], Math.Floor(Math.Max(first, second) + Rounding));
            lower[count] = upper[count] = 0;
        }

        Row[] rows = [.. program.Rows.Select(
            row => spent.Contains(row) ? Row.Free(row.Name) : new Row(row.Name, Rewritten(row.Body), row.Lower, row.Upper))];
        return new ConvexProgram(Rewritten(program.Objective), lower, upper, rows, [.. program.Integers.Select(PlaceOf).Order()]);
    }

    private ConvexSum Rewritten(ConvexSum sum)
    {
        (var linear, double constant) = (new SortedDictionary<int, double>(), sum.Constant);
        for (int k = 0; k < sum.Linear.Count; k++)
        {
            (int i, double a) = (sum.Linear.Indices[k], sum.Linear.Values[k]);
            int place = PlaceOf(i);
            (linear[place], constant) = (linear.GetValueOrDefault(place) + (a * MapOf(i).Size), constant + (a * MapOf(i).Offset));
        }

        int[] indices = [.. linear.Keys.Where(i => linear[i] != 0)];
        return new ConvexSum(new SparseVector(indices, Array.ConvertAll(indices, i => linear[i])), sum.Mapped(Rewritten), constant);
    }

    private Term Rewritten(Term term)
    {
        if (!lots.Keys.Any(x => Reads(term, x)))
        {
            return term;
        }

        (double Size, double Offset)[] maps = [.. Enumerable.Range(term.Start, term.Dimension).Select(MapOf)];
        SparseVector[] columns = [.. maps.Select((map, i) => SparseVector.Unit(i, map.Size))];
        ConvexFunction function = term.Function switch
        {
            Quadratic quadratic => new Quadratic(quadratic.Operator.Through(columns)),
            Norm norm => new Norm(norm.Operator.Through(columns)),
            var sizes => new AbsoluteSum([.. maps.Select((map, i) => ((AbsoluteSum)sizes).Costs[i] * Math.Abs(map.Size))]),
        };
        double[] center = [.. maps.Select((map, i) => ((term.Center.IsEmpty ? 0 : term.Center[i]) - map.Offset) / map.Size)];
        return new Term(function, term.Weight, term.Start, Vectors.AllEqual(center, 0) ? null : center);
    }

    private double[] ToCounts(double[] start) =>
        [.. start.Select((value, i) => lots.TryGetValue(i, out var lot) ? start[lot.Count] : placeOfCount.ContainsKey(i) ? 0 : value)];

    private Solution Undo(Solution solution) => solution with
    {
        Point = [.. solution.Point.Select((_, i) => (solution.Point[PlaceOf(i)] * MapOf(i).Size) + MapOf(i).Offset)],
        Multipliers = [],
    };
}
