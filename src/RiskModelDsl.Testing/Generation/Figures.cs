using System.Globalization;

namespace RiskModelDsl.Testing.Generation;

/// <summary>Numbers that are short when they are printed, and their text in a model file.</summary>
internal static class Figures
{
    /// <summary>By default it only removes the rounding of decimal arithmetic.</summary>
    public static double Rounded(double value, int digits = 13) =>
        double.Parse(value.ToString($"G{digits}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture) + 0.0;

    public static string Text(double value) => value.ToString(CultureInfo.InvariantCulture);

    public static string Text(IEnumerable<double> values) => $"[{string.Join(", ", values.Select(Text))}]";

    public static string Text(IEnumerable<double[]> rows) => $"[{string.Join(", ", rows.Select(row => Text(row)))}]";
}
