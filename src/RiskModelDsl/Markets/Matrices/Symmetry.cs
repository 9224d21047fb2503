using RiskModelDsl.Numerics;
using static System.FormattableString;

namespace RiskModelDsl.Markets;

/// <summary>The check that a given matrix is symmetric.</summary>
internal static class Symmetry
{
    /// <summary>On the scale of correlations. It lets through the rounding of single precision, and no mistyped figure.</summary>
    public const double Tolerance = 1e-6;
    private const int Tile = 32;

    /// <summary>Puts the mean of each pair of entries in the lower triangle, or throws if they differ by more than rounding.</summary>
    public static void Enforce(Matrix entries, Labels labels, string what)
    {
        int n = entries.Rows;

        // Tiles keep the mirrored entries in the cache.
        for (int first = 0; first < n; first += Tile)
        {
            for (int i = first; i < n; i++)
            {
                for (int j = first; j < Math.Min(first + Tile, i); j++)
                {
                    if (entries[i, j] != entries[j, i])
                    {
                        entries[i, j] = Reconciled(entries, i, j, labels, what);
                    }
                }
            }
        }
    }

    private static double Reconciled(Matrix entries, int i, int j, Labels labels, string what)
    {
        (double below, double above) = (entries[i, j], entries[j, i]);
        double scale = Math.Sqrt(Math.Abs(entries[i, i])) * Math.Sqrt(Math.Abs(entries[j, j]));
        return Math.Abs(below - above) <= Tolerance * scale ? (below + above) / 2 : throw new ModelException(
            Invariant($"'{what}' is not symmetric: it has {above} for '{labels[j]}' with '{labels[i]}', ")
            + Invariant($"but {below} for '{labels[i]}' with '{labels[j]}'."));
    }
}
