namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>
/// A curved row that is tangent to the other constraints, such as a divergence bounded by 0, has no finite multiplier. At a
/// fixed λ, though, the minimum is within 1/λ of the true one and breaks the row by 1/λ², and Newton's method finds it with ease.
/// </summary>
internal static class Tangency
{
    private const double PriceOverSlope = 1e9;

    /// <summary>
    /// Raises the largest multiplier of a curved row to λ, and those of the linear rows with it. Returns that row, to be held there.
    /// </summary>
    public static int RaiseMultipliers(StandardForm form, Span<double> point, Units units)
    {
        int largest = -1;
        for (int node = form.Variables; node < form.Nodes; node++)
        {
            largest = !form.IsLinearRow(node) && (largest < 0 || point[node] > point[largest]) ? node : largest;
        }

        double factor = Math.Max(PriceOverSlope * units.Slope / units.Force, 1);
        for (int node = form.Variables; node < form.Variables + form.Lowering.Source.Rows.Count; node++)
        {
            point[node] *= node == largest || form.IsLinearRow(node) ? factor : 1;
        }

        return largest;
    }
}
