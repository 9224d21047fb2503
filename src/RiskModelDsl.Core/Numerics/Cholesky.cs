namespace RiskModelDsl.Numerics;

/// <summary>A = LLᵀ, on the leading block of a matrix's lower triangle.</summary>
internal static class Cholesky
{
    /// <summary>Overwrites the lower triangle with L. False if a pivot is not positive.</summary>
    public static bool TryFactor(Matrix a, int size)
    {
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                double rest = a[i, j] - Vectors.Dot(a.Row(i)[..j], a.Row(j)[..j]);
                if (j == i && !(rest > 0))
                {
                    return false;
                }

                a[i, j] = j == i ? Math.Sqrt(rest) : rest / a[j, j];
            }
        }

        return true;
    }

    /// <summary>Overwrites b with L⁻¹b.</summary>
    public static void SolveLower(Matrix l, Span<double> b)
    {
        for (int i = 0; i < b.Length; i++)
        {
            b[i] = (b[i] - Vectors.Dot(l.Row(i)[..i], b[..i])) / l[i, i];
        }
    }

    /// <summary>Overwrites b with L⁻ᵀb.</summary>
    public static void SolveUpper(Matrix l, Span<double> b)
    {
        for (int i = b.Length - 1; i >= 0; i--)
        {
            b[i] /= l[i, i];
            Vectors.AddScaled(b[..i], -b[i], l.Row(i)[..i]);
        }
    }

    /// <summary>Overwrites b with A⁻¹b.</summary>
    public static void Solve(Matrix l, Span<double> b)
    {
        SolveLower(l, b);
        SolveUpper(l, b);
    }

    /// <summary>U with UᵀU = Σ and as many rows as Σ has rank. Pivots are compared on the correlation scale.</summary>
    public static Matrix PivotedRoot(SymmetricOperator sigma)
    {
        int n = sigma.Dimension;
        double[] rest = [.. sigma.Diagonal];
        var rows = new List<double[]>();
        while (rows.Count < n)
        {
            int pivot = Enumerable.Range(0, n).MaxBy(i => sigma.Diagonal[i] > 0 ? rest[i] / sigma.Diagonal[i] : 0);
            if (rest[pivot] <= 1e-15 * (n + 8) * sigma.Diagonal[pivot])
            {
                break;
            }

            double[] row = [.. Enumerable.Range(0, n).Select(j => sigma[pivot, j])];
            rows.ForEach(earlier => Vectors.AddScaled(row, -earlier[pivot], earlier));
            Vectors.Scale(row, 1 / Math.Sqrt(rest[pivot]));
            for (int j = 0; j < n; j++)
            {
                rest[j] -= row[j] * row[j];
            }

            rest[pivot] = 0;
            rows.Add(row);
        }

        var root = new Matrix(rows.Count, n);
        for (int k = 0; k < rows.Count; k++)
        {
            rows[k].CopyTo(root.Row(k));
        }

        return root;
    }
}
