using RiskModelDsl.Modeling;
using RiskModelDsl.Solving;
using static RiskModelDsl.Files.Outputs.ProgramFormat;

namespace RiskModelDsl.Files.Outputs;

/// <summary>The CPLEX LP format.</summary>
internal static class LpFormat
{
    // A term has at most 50 letters, and the oldest readers take lines of 255.
    private const int TermsInLine = 4;

    public static void Write(QuadraticProgram program, TextWriter text)
    {
        WriteComments(program, text, '\\');
        text.WriteLine(program.Maximises ? "Maximize" : "Minimize");

        // Readers number the columns as they meet them, so the objective names them all, in order.
        double[] costs = new double[program.Columns.Length];
        program.Objective.Linear.AddTo(costs, 1);
        WriteSum(text, "obj", [
            .. costs.Select((cost, i) => Term(cost, program.Columns[i].Name)),
            .. Bracketed(program, program.Objective, 2, "] / 2"),
            .. program.Objective.Constant == 0 ? [] : new[] { Term(program.Objective.Constant, "").TrimEnd() }]);

        text.WriteLine("Subject To");
        foreach (ProgramRow row in program.Rows)
        {
            string[] terms =
            [
                .. Enumerable.Range(0, row.Body.Linear.Count)
                    .Select(k => Term(row.Body.Linear.Values[k], program.Columns[row.Body.Linear.Indices[k]].Name)),
                .. Bracketed(program, row.Body, 1, "]"),
            ];
            string relation = row.Side switch { 0 => "=", 1 => "<=", _ => ">=" };
            WriteSum(text, row.Name, [.. terms.DefaultIfEmpty(Term(0, program.Columns[0].Name)), $"{relation} {Flow.Digits(row.Bound)}"]);
        }

        text.WriteLine("Bounds");
        foreach (ProgramColumn column in program.Columns.Where(column => column is not { Lower: 0, Upper: double.PositiveInfinity }))
        {
            text.WriteLine(column is { Lower: double.NegativeInfinity, Upper: double.PositiveInfinity }
                ? $" {column.Name} free"
                : $" {End(column.Lower)} <= {column.Name} <= {End(column.Upper)}");
        }

        string[] integers = [.. program.Columns.Where(column => column.IsInteger).Select(column => $" {column.Name}\n")];
        text.WriteLine(integers.Length > 0 ? $"General\n{string.Concat(integers)}End" : "End");
    }

    private static string End(double bound) => double.IsFinite(bound) ? Flow.Digits(bound) : bound > 0 ? "+inf" : "-inf";

    private static string Term(double coefficient, string name) =>
        $"{(coefficient < 0 ? '-' : '+')} {Flow.Digits(Math.Abs(coefficient))} {name}";

    /// <summary>
    /// The products stand in brackets. In the objective the format halves them, so there they are written twice as large.
    /// </summary>
    private static string[] Bracketed(QuadraticProgram program, QuadraticSum sum, int factor, string close)
    {
        string Factors(Product product) =>
            program.Columns[product.Column].Name + (product.Row == product.Column ? "^2" : $" * {program.Columns[product.Row].Name}");
        return sum.Products.Length == 0 ? [] : ["+ [", .. sum.Products.Select(each => Term(factor * each.Value, Factors(each))), close];
    }

    private static void WriteSum(TextWriter text, string name, string[] terms) =>
        text.WriteLine($" {name}: {string.Join("\n    ", terms.Chunk(TermsInLine).Select(line => string.Join(' ', line)))}");
}
