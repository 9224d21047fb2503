namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>Proximal terms that keep the Newton matrix quasi-definite, as shares of the problem's own units.</summary>
/// <param name="Primal">On the variables, for singular Σ and optima that are not unique.</param>
/// <param name="Dual">On the rows, for dependent ones.</param>
internal readonly record struct Regularization(double Primal, double Dual)
{
    public void Load(StandardForm form, ReadOnlySpan<double> point, Units units)
    {
        Span<double> shifts = form.Matrix.Regularization;
        shifts[..form.Variables].Fill(Primal * units.Force / units.Size);
        for (int node = form.Variables; node < form.Nodes; node++)
        {
            shifts[node] = Dual * units.Size / (units.Slope + Math.Abs(point[node]));
        }
    }
}
