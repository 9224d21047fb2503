using RiskModelDsl.Modeling;
using RiskModelDsl.Solving;
using static RiskModelDsl.Files.Outputs.ProgramFormat;

namespace RiskModelDsl.Files.Outputs;

/// <summary>Free MPS, with the sections OBJSENSE, QUADOBJ and QCMATRIX.</summary>
internal static class MpsFormat
{
    private const string Objective = "obj";

    public static void Write(QuadraticProgram program, TextWriter text)
    {
        WriteComments(program, text, '*');
        text.WriteLine(program.Maximises ? "NAME portfolio\nOBJSENSE\n    MAX" : "NAME portfolio");
        text.WriteLine($"ROWS\n N  {Objective}");
        Array.ForEach(program.Rows, row => text.WriteLine($" {"GEL"[row.Side + 1]}  {row.Name}"));
        WriteColumns(program, text);

        // The right-hand side of the objective's row is minus its constant.
        text.WriteLine("RHS");
        foreach ((string row, double bound) in program.Rows.Select(row => (row.Name, row.Bound))
            .Prepend((Name: Objective, Bound: -program.Objective.Constant)).Where(each => each.Bound != 0))
        {
            WriteEntry(text, "rhs", row, bound);
        }

        text.WriteLine("BOUNDS");
        Array.ForEach(program.Columns, column => WriteBounds(column, text));
        WriteProducts(program, text);
        text.WriteLine("ENDATA");
    }

    // Every column is named in the objective, since one that has no entry does not exist.
    private static void WriteColumns(QuadraticProgram program, TextWriter text)
    {
        double[] costs = new double[program.Columns.Length];
        program.Objective.Linear.AddTo(costs, 1);
        List<(string Row, double Value)>[] entries = Array.ConvertAll(costs, cost => new List<(string, double)> { (Objective, cost) });
        foreach (ProgramRow row in program.Rows)
        {
            for (int k = 0; k < row.Body.Linear.Count; k++)
            {
                entries[row.Body.Linear.Indices[k]].Add((row.Name, row.Body.Linear.Values[k]));
            }
        }

        text.WriteLine("COLUMNS");
        bool isMarked = false;
        void Mark(bool isInteger)
        {
            text.Write(isInteger == isMarked ? "" : $"    MARKER    'MARKER'                 '{(isInteger ? "INTORG" : "INTEND")}'\n");
            isMarked = isInteger;
        }

        foreach ((int i, ProgramColumn column) in program.Columns.Index())
        {
            Mark(column.IsInteger);
            entries[i].ForEach(entry => WriteEntry(text, column.Name, entry.Row, entry.Value));
        }

        Mark(false);
    }

    // Readers differ on the default bounds of an integer column, and of one with a negative upper bound, so both ends are stated.
    private static void WriteBounds(ProgramColumn column, TextWriter text)
    {
        (string Kind, double Value)[] bounds = column switch
        {
            { Lower: 0, Upper: double.PositiveInfinity, IsInteger: false } => [],
            { Lower: double.NegativeInfinity, Upper: double.PositiveInfinity } => [("FR", column.Upper)],
            _ when column.Lower == column.Upper => [("FX", column.Upper)],
            _ => [(double.IsFinite(column.Lower) ? "LO" : "MI", column.Lower), (double.IsFinite(column.Upper) ? "UP" : "PL", column.Upper)],
        };
        foreach ((string kind, double value) in bounds)
        {
            text.WriteLine($" {kind} bound     {column.Name,-9} {(double.IsFinite(value) ? Flow.Digits(value) : "")}".TrimEnd());
        }
    }

    // QUADOBJ holds one triangle of the Q in ½ xᵀQx. QCMATRIX holds all of the Q in xᵀQx.
    private static void WriteProducts(QuadraticProgram program, TextWriter text)
    {
        void Write(int first, int second, double value) =>
            WriteEntry(text, program.Columns[first].Name, program.Columns[second].Name, value);
        text.Write(program.Objective.Products.Length > 0 ? "QUADOBJ\n" : "");
        foreach ((int row, int column, double value) in program.Objective.Products.OrderBy(product => (product.Column, product.Row)))
        {
            Write(column, row, row == column ? 2 * value : value);
        }

        foreach (ProgramRow curved in program.Rows.Where(row => row.Body.Products.Length > 0))
        {
            text.WriteLine($"QCMATRIX   {curved.Name}");
            foreach ((int row, int column, double value) in curved.Body.Products)
            {
                Write(row, column, row == column ? value : value / 2);
                if (row != column)
                {
                    Write(column, row, value / 2);
                }
            }
        }
    }

    private static void WriteEntry(TextWriter text, string first, string second, double value) =>
        text.WriteLine($"    {first,-9} {second,-9} {Flow.Digits(value)}");
}
