namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>Proximal terms that keep the Newton matrix quasi-definite, as shares of the problem's own units.</summary>
/// <param name="Primal">On the variables, for singular Σ and optima that are not unique.</param>
/// <param name="Dual">On the rows, for dependent ones.</param>
internal readonly record struct Regularization(double Primal, double Dual)
{
    // Any less would be lost in the rounding of the pivots.
    private const double LeastDual = 1e-15;

    public void Load(StandardForm form, ReadOnlySpan<double> point, Units units)
    {
        Span<double> shifts = form.Matrix.Regularization;
        shifts[..form.Variables].Fill(Primal * units.Slope / units.Size);

        // Where a curved row is all but tangent to the others, its multiplier is large and its pivot falls with the cube of that.
        double dual = Math.Max(Dual * Math.Pow(units.Slope / units.Force, 2), LeastDual);
        for (int node = form.Variables; node < form.Nodes; node++)
        {
            shifts[node] = dual * units.Size / (units.Slope + Math.Abs(point[node]));
        }
    }
}
