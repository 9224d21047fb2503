namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>
/// A curved row that only touches the other constraints, such as a divergence bounded by 0, has no finite price. At a fixed price λ,
/// though, the minimum is within 1/λ of the true one and breaks the row by 1/λ², and Newton's method finds it with ease.
/// </summary>
internal static class Tangency
{
    private const double PriceOverSlope = 1e9;

    /// <summary>
    /// Raises the dearest curved row's price to λ, and those of the linear rows with it. Returns that row, to be left at its price.
    /// </summary>
    public static int RaisePrices(StandardForm form, Span<double> point, Units units)
    {
        int dearest = -1;
        for (int node = form.Variables; node < form.Nodes; node++)
        {
            dearest = !form.IsLinearRow(node) && (dearest < 0 || point[node] > point[dearest]) ? node : dearest;
        }

        double factor = Math.Max(PriceOverSlope * units.Slope / units.Force, 1);
        for (int node = form.Variables; node < form.Variables + form.Lowering.Source.Rows.Count; node++)
        {
            point[node] *= node == dearest || form.IsLinearRow(node) ? factor : 1;
        }

        return dearest;
    }
}
