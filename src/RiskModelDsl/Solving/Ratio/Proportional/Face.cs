using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solving;

/// <summary>
/// The points that tie with an optimum in the constraints with the largest multipliers. They are written as
/// fixed variables and equations, because a curved row that is merely left in place would have no interior.
/// </summary>
internal static class Face
{
    /// <summary>The program on that face. Its rows keep their places.</summary>
    /// <param name="program">The bounds and rows.</param>
    /// <param name="point">The optimum.</param>
    /// <param name="variables">Those that keep their values.</param>
    /// <param name="rows">Those that stay at their bounds.</param>
    public static ConvexProgram Of(ConvexProgram program, double[] point, IEnumerable<int> variables, IEnumerable<int> rows)
    {
        (double[] lower, double[] upper) = ([.. program.Lower], [.. program.Upper]);
        List<Row> kept = [.. program.Rows];
        foreach (int r in rows)
        {
            (string name, ConvexSum body) = (kept[r].Name, kept[r].Body);
            var flat = new ConvexSum(body.Linear, [.. body.Terms.Where(IsPolyhedral)]);
            kept[r] = new Row(name, flat, flat.IsLinear ? flat.Value(point) : double.NegativeInfinity, flat.Value(point));
            foreach (SparseVector form in body.Terms.Where(term => !IsPolyhedral(term)).SelectMany(term => Curved(term, point)))
            {
                if (form.Indices is [int only])
                {
                    lower[only] = upper[only] = point[only];
                }
                else
                {
                    kept.Add(Row.Linear(name, form, form.Dot(point), form.Dot(point)));
                }
            }
        }

        foreach (int i in variables)
        {
            lower[i] = upper[i] = point[i];
        }

        bool IsFixed(int i) => lower[i] == upper[i];
        bool IsSettled(Row row) => row.Body.Linear.Indices.ToArray().All(IsFixed)
            && row.Body.Terms.All(term => Enumerable.Range(term.Start, term.Dimension).All(IsFixed));
        return program.WithBounds(lower, upper).With(rows: [.. kept.Select(row => IsSettled(row) ? Row.Free(row.Name) : row)]);
    }

    private static bool IsPolyhedral(Term term) =>
        term.Function is AbsoluteSum or ScenarioFunction { LossMeasure.IsPolyhedral: true };

    // The linear forms in which a term is curved. Where its Hessian is not known, that is taken to be each variable with a slope.
    private static IEnumerable<SparseVector> Curved(Term term, double[] point)
    {
        if (((term.Function as Norm)?.Operator ?? (term.Function as Quadratic)?.Operator) is { } matrix)
        {
            return matrix.RootRows().Select(form => form.Shifted(term.Start));
        }

        double[] bends = new double[term.Dimension];
        if (term.Function is SeparableFunction separable)
        {
            separable.Curvature(term.Argument(point), bends);
        }
        else
        {
            term.Function.Gradient(term.Argument(point), bends);
        }

        return Enumerable.Range(0, bends.Length).Where(i => bends[i] != 0).Select(i => SparseVector.Unit(term.Start + i));
    }
}
