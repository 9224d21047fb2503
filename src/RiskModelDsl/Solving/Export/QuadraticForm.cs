using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solving;

/// <summary>
/// Multiplies out a program whose terms are all quadratic forms and norms. Factors stay factors, so the size stays linear.
/// </summary>
internal sealed class QuadraticForm
{
    private readonly List<double> lower;
    private readonly List<double> upper;
    private readonly List<(string Name, QuadraticSum Body, double Lower, double Upper)> rows = [];

    public QuadraticForm(ConvexProgram program)
    {
        (lower, upper) = ([.. program.Lower], [.. program.Upper]);
        foreach (Row row in program.Rows.Where(row => double.IsFinite(row.Lower) || double.IsFinite(row.Upper)))
        {
            // More solvers take a convex quadratic than a cone.
            (ConvexSum body, double most) = row.Upper > 0 && Squared(row.Body) is { } square
                ? (square, row.Upper * row.Upper)
                : (row.Body, row.Upper);
            QuadraticSum sum = Expanded(body, row.Name);
            rows.Add((row.Name, sum with { Constant = 0 }, row.Lower - sum.Constant, most - sum.Constant));
        }

        Objective = Expanded(program.Objective, "objective");
    }

    public QuadraticSum Objective { get; }

    public IReadOnlyList<double> Lower => lower;

    public IReadOnlyList<double> Upper => upper;

    public IReadOnlyList<(string Name, QuadraticSum Body, double Lower, double Upper)> Rows => rows;

    public static bool Takes(Term term) => term is { Function: Norm } or { Function: Quadratic, ScaleVariable: null };

    /// <summary>The square of a sum that is one norm and nothing else; null for any other.</summary>
    public static ConvexSum? Squared(ConvexSum sum) =>
        sum is { Linear.Count: 0, Constant: 0, Terms: [{ Function: Norm norm, ScaleVariable: null } term] }
            ? new ConvexSum(Term.Of(new Quadratic(norm.Operator), term.Weight * term.Weight, term.Start, term.Center))
            : null;

    private QuadraticSum Expanded(ConvexSum sum, string name)
    {
        (SparseVector linear, double constant, List<Product> products) = (sum.Linear, sum.Constant, []);
        foreach (Term term in sum.Terms)
        {
            if (term.Function is Norm norm)
            {
                linear = linear.Plus(Cone(term, norm.Operator, name), term.Weight);
                continue;
            }

            SymmetricOperator matrix = ((Quadratic)term.Function).Operator;
            if (matrix is FactorOperator { FactorCount: > 0 } factors)
            {
                int[] exposures =
                    [.. Enumerable.Range(0, factors.FactorCount).Select(k =>
                        Defined(term, SparseVector.FromDense(factors.Factor(k)), name))];
                products.AddRange(exposures.Select(column => new Product(column, column, term.Weight)));
                matrix = FactorOperator.OfDiagonal([.. factors.Specific]);
            }

            products.AddRange(ProductsOf(matrix, term));
            if (!term.Center.IsEmpty)
            {
                double[] pull = matrix.Apply(term.Center);
                linear = linear.Plus(SparseVector.FromDense(pull, term.Start).Times(-2 * term.Weight));
                constant += term.Weight * Vectors.Dot(pull, term.Center);
            }
        }

        return new(linear, sum.Terms.Count > 1 ? Merged(products) : [.. products], constant);
    }

    private static IEnumerable<Product> ProductsOf(SymmetricOperator matrix, Term term) =>
        from i in Enumerable.Range(0, matrix.Dimension)
        from j in matrix is FactorOperator ? [i] : Enumerable.Range(0, i + 1)
        where matrix[i, j] != 0
        select new Product(term.Start + i, term.Start + j, (i == j ? 1 : 2) * term.Weight * matrix[i, j]);

    // Readers differ on an entry that is given twice: some add, and some refuse.
    private static Product[] Merged(List<Product> products) =>
    [
        .. products.GroupBy(product => (product.Row, product.Column), product => product.Value)
            .Select(alike => new Product(alike.Key.Row, alike.Key.Column, alike.Sum())),
    ];

    /// <summary>A column t ≥ 0 with Σ y² − t² ≤ 0, which is the shape in which solvers know a second-order cone.</summary>
    private int Cone(Term term, SymmetricOperator matrix, string name)
    {
        int[] parts = [.. matrix.RootRows().Where(root => root.Count > 0).Select(root => Defined(term, root, name))];
        int length = AddColumn(0);
        Product[] squares = [.. parts.Select(part => new Product(part, part, 1)), new Product(length, length, -1)];
        rows.Add((name, new(SparseVector.Empty, parts.Length > 0 ? squares : [], 0), double.NegativeInfinity, 0));
        return length;
    }

    /// <summary>A new column that equals a linear form of the term's argument.</summary>
    private int Defined(Term term, SparseVector form, string name)
    {
        (SparseVector coefficients, double constant) = term.Affine(form);
        int column = AddColumn(double.NegativeInfinity);
        rows.Add((name, new(coefficients.Plus(column, -1), [], 0), -constant, -constant));
        return column;
    }

    private int AddColumn(double least)
    {
        lower.Add(least);
        upper.Add(double.PositiveInfinity);
        return lower.Count - 1;
    }
}
