namespace RiskModelDsl.Programs;

/// <summary>
/// The one curved row of a program that is otherwise piecewise linear, such as a cap on tracking error under the most return. No point
/// reaches a level of the objective if the least value of that row, at that level or below, is above its cap. That is a quadratic program.
/// </summary>
/// <param name="Program">The program.</param>
/// <param name="Place">The row.</param>
/// <param name="Body">What it bounds, squared if that is a norm.</param>
/// <param name="Cap">The bound on that.</param>
internal sealed record QuadraticCap(ConvexProgram Program, int Place, ConvexSum Body, double Cap)
{
    /// <summary>Null if the program is not of this kind.</summary>
    public static QuadraticCap? Of(ConvexProgram program)
    {
        static bool IsPolyhedral(ConvexSum sum) => sum.Terms.All(term => term.Function is AbsoluteSum);
        if (!IsPolyhedral(program.Objective)
            || Enumerable.Range(0, program.Rows.Count).Where(r => !IsPolyhedral(program.Rows[r].Body)).ToArray() is not [int place])
        {
            return null;
        }

        Row row = program.Rows[place];
        if (row is { Upper: > 0, Body: { Linear.Count: 0, Terms: [{ Function: Norm norm, ScaleVariable: null } term] } })
        {
            double[]? center = term.Center.IsEmpty ? null : [.. term.Center];
            var square = new Term(new Quadratic(norm.Operator), term.Weight * term.Weight, term.Start, center);
            return new QuadraticCap(program, place, new ConvexSum(square), row.Upper * row.Upper);
        }

        return row.Body.Terms.All(each => each is { Function: Quadratic or AbsoluteSum, ScaleVariable: null })
            ? new QuadraticCap(program, place, row.Body, row.Upper)
            : null;
    }

    /// <summary>The program with the row as its objective, and in the row's place the objective, at most this level.</summary>
    public ConvexProgram Exchanged(double level)
    {
        Row[] rows = [.. Program.Rows];
        rows[Place] =
            double.IsFinite(level) ? new Row("objective", Program.Objective, double.NegativeInfinity, level) : Row.Free("objective");
        return Program.With(Body, rows);
    }
}
