using RiskModelDsl.Programs;
using RiskModelDsl.Programs.Measures;

namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>
/// Sorts the nodes of the Newton matrix into the dense core, the border and the local rest. Helper variables and their short rows stay
/// local. Of many long rows and the variables that they read, whichever set is less work to factor densely is retained.
/// </summary>
internal static class Tiers
{
    /// <summary>More factors than this are quicker by Cholesky's method than with pivoting.</summary>
    public const int MostPivotedFactors = 48;

    private const int MostPivotedRows = 64;

    // Short rows that close no more cycles than this among their variables are all but a tree, which fills nothing in.
    private const int MostCycles = 32;

    // What a multiplication costs in scalar code with indices, in those of the dense kernels.
    private const double SparseCost = 20;

    public static void Choose(StandardForm form)
    {
        KktMatrix matrix = form.Matrix;
        PlaceScenarios(form);
        PlaceCurvedRows(form);
        int ownEnd = form.Variables + form.Lowering.Source.Rows.Count;
        Link[] own = [.. form.LinearRows.Where(row => row.Node < ownEnd && (row.Entries.Count > 2 || form.IsFixed(row.Node)))];
        own = own.Length > MostPivotedRows ? Coupling(own, form.Variables) : own;
        if (own.Length > MostPivotedRows)
        {
            int shared = EndOfShared(own, form.Lowering.Source.VariableCount, out double overlaps);
            if (matrix.CoreSize == 0 && Work(own.Length, shared, overlaps) < Work(shared, own.Length, own.Sum(SquaredLength)))
            {
                Link[] pivoted = [.. own.Where(row => form.IsFixed(row.Node) || !form.IsLinearRow(row.Node)).Take(MostPivotedRows)];
                matrix.DefiniteRows.AddRange(own.Except(pivoted).Select(row => row.Node));
                matrix.Border.AddRange(own.Select(row => row.Node));
            }
            else if (matrix.CoreSize == 0 || 2 * own.Length > shared)
            {
                // Long rows that are left without pivoting must go before the variables, or a free variable's tiny pivot ruins them.
                matrix.ExtendCore(Math.Min(shared, FirstScaleOfFactors(form)));
                own = Array.FindAll(own, row => form.IsFixed(row.Node));
            }
        }

        matrix.Border.AddRange(own.OrderByDescending(row => row.Entries.Count).Take(MostPivotedRows).Select(row => row.Node));
        int longest = matrix.CoreSize + Math.Max(MostPivotedRows, form.Variables / 50);
        matrix.Border.AddRange(form.LinearRows.Where(row => row.Entries.Count > longest).Select(row => row.Node));
        PlaceFreeVariables(form);
        int[] factors = [.. matrix.Factors.SelectMany(nodes => nodes.Nodes)];
        matrix.DefiniteRows.AddRange(matrix.CoreSize == 0 && factors.Length > MostPivotedFactors ? factors : []);
    }

    // The scale of a perspective meets all of Σ, of which the core holds only the specific part. With the scale it would be indefinite.
    private static int FirstScaleOfFactors(StandardForm form) => form.Matrix.Factors.Count == 0
        ? int.MaxValue
        : form.Lowering.Source.Terms.Where(term => term.Function is Norm or Quadratic).Min(term => term.ScaleVariable) ?? int.MaxValue;

    private static double SquaredLength(Link row) => (double)row.Entries.Count * row.Entries.Count;

    // Twice the multiplications: Cholesky's on the retained nodes, and the outer products that the eliminated ones leave on them.
    private static double Work(double retained, double eliminated, double squaredDegrees) =>
        (retained * retained * retained / 3) + Math.Min(SparseCost * squaredDegrees, eliminated * retained * retained);

    private static void PlaceScenarios(StandardForm form)
    {
        // Many scenarios make the weights dense.
        foreach (Term term in form.Lowering.Source.Terms)
        {
            if (term.Function is ScenarioFunction scenarios
                && (term.Dimension <= MostPivotedRows || 2 * scenarios.DualLength > term.Dimension))
            {
                form.Matrix.ExtendCore(term.Start + term.Dimension);
            }
        }

        // A spectral measure has a threshold for each of up to T windows, which would make the border as large.
        if (form.Lowering.Blocks.Exists(block => block.Function.LossMeasure is SpectralModel))
        {
            int first = form.Lowering.FirstScenarioVariable;
            form.Matrix.Hubs.UnionWith(
                Enumerable.Range(first, form.Variables - form.Norms.Count - first).Where(i => double.IsInfinity(form.Lower[i])));
        }
    }

    private static void PlaceCurvedRows(StandardForm form)
    {
        bool areFew = form.CurvedRows.Count <= MostPivotedRows;
        form.Matrix.Border.AddRange(form.Norms.Select(norm => norm.Row).Where(node => node != StandardForm.ObjectiveNode));
        form.Matrix.Border.AddRange(form.CurvedRows.Where(node => areFew || !form.IsElementwise(node)));
    }

    // With no bound and no curvature, a variable's pivot is mere regularisation, and what it leaves on its rows drowns the rest.
    private static void PlaceFreeVariables(StandardForm form)
    {
        ConvexProgram source = form.Lowering.Source;
        bool[] isCurved = new bool[source.VariableCount];
        foreach (Term term in source.Terms.Where(term => term.Function is not (AbsoluteSum or ScenarioFunction)))
        {
            isCurved.AsSpan(term.Start, term.Dimension).Fill(true);
        }

        int[] free = [.. Enumerable.Range(0, isCurved.Length)
            .Where(i => i >= form.Matrix.CoreSize && !isCurved[i] && double.IsInfinity(form.Lower[i]) && double.IsInfinity(form.Upper[i]))];
        (free.Length <= MostPivotedRows ? form.Matrix.Border : form.Matrix.Unheld).AddRange(free);
    }

    /// <summary>The rows that tie many variables together: the long ones, and short ones that form a tangle.</summary>
    private static Link[] Coupling(Link[] rows, int variables)
    {
        Link[] shortRows = Array.FindAll(rows, row => row.Entries.Count <= EliminationOrder.ShortRow);
        (int[] uses, int[] parents, int[] cycles) = (Uses(shortRows, variables), Numerics.Vectors.Range(variables), new int[variables]);
        int RootOf(int i)
        {
            while (parents[i] != i)
            {
                i = parents[i] = parents[parents[i]];
            }

            return i;
        }

        // Joins the row's variables, but for those that go to the border anyway, and returns one of them.
        int Join(Link row)
        {
            int root = -1;
            foreach (int i in row.Entries.Indices)
            {
                if (uses[i] <= EliminationOrder.MostLocalNeighbours)
                {
                    int other = RootOf(i);
                    (root, int gained) = root < 0 ? (other, 0) : (root, other == root ? 1 : cycles[other]);
                    (parents[other], cycles[root]) = (root, cycles[root] + gained);
                }
            }

            return root;
        }

        int[] members = Array.ConvertAll(rows, row => row.Entries.Count <= EliminationOrder.ShortRow ? Join(row) : -1);
        return [.. rows.Where((row, r) => members[r] < 0 || cycles[RootOf(members[r])] > MostCycles)];
    }

    /// <summary>One past the last of the model's variables that several of the rows read, and the sum of the squares of all uses.</summary>
    private static int EndOfShared(Link[] rows, int ownVariables, out double overlaps)
    {
        int[] uses = Uses(rows, rows.Max(row => row.Entries.Count == 0 ? 0 : row.Entries.Indices[^1] + 1));
        overlaps = uses.Sum(count => (double)count * count);
        int last = uses.AsSpan(0, Math.Min(ownVariables, uses.Length)).LastIndexOfAnyExcept(0, 1);
        return last < 0 ? ownVariables : last + 1;
    }

    private static int[] Uses(Link[] rows, int variables)
    {
        int[] uses = new int[variables];
        foreach (Link row in rows)
        {
            foreach (int i in row.Entries.Indices)
            {
                uses[i]++;
            }
        }

        return uses;
    }
}
