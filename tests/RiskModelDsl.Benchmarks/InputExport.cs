using System.Runtime.InteropServices;
using static System.FormattableString;

namespace RiskModelDsl.Benchmarks;

/// <summary>Writes the benchmarks' inputs for other programs: raw doubles, row after row, with the shape in the file's name.</summary>
internal static class InputExport
{
    public static void WriteTo(string folder)
    {
        Directory.CreateDirectory(folder);
        foreach (Family family in Enum.GetValues<Family>())
        {
            foreach (int assets in (int[])[100, 200, 1000, 3000])
            {
                Write(folder, $"covariance-{family}", new Inputs(family, assets).Covariance());
            }
        }

        Write(folder, "factor-covariance", Inputs.FactorCovariance);
        foreach (int assets in (int[])[10_000, 100_000])
        {
            var inputs = new Inputs(Family.Market, assets);
            Write(folder, "loadings-market", inputs.Loadings);
            Write(folder, "specific-variances-market", [inputs.SpecificVariances]);
        }

        Write(folder, "daily-returns-market", new Inputs(Family.Market, 100).Draws(2000, 1 / Math.Sqrt(252)));
    }

    private static void Write(string folder, string name, double[][] rows)
    {
        string path = Path.Combine(folder, Invariant($"{name.ToLowerInvariant()}-{rows.Length}x{rows[0].Length}.f64"));
        using FileStream file = File.Create(path);
        foreach (double[] row in rows)
        {
            file.Write(MemoryMarshal.AsBytes(row.AsSpan()));
        }

        Console.WriteLine(path);
    }
}
