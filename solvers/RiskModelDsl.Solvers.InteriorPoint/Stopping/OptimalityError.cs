using System.Runtime.CompilerServices;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>
/// How far a point and its multipliers are from optimal, with no slacks or prices of bounds: each node must have either no force on it or
/// no room to give way to that force.
/// </summary>
internal sealed class OptimalityError(StandardForm form, Iterate iterate)
{
    private const double RoundingShare = 1e-5;

    // A row this near its bound is on it. The certificate allows a little more.
    private const double RowRoundOff = 1.5e-15;

    // A row whose round-off is below this share of the objective's slope would hardly change the scales, and is skipped.
    private const double NegligibleShare = 1e-2;

    private readonly double[] scales = new double[form.Variables];

    [MethodImpl(Simd.Hot)]
    public double Measure()
    {
        Units units = iterate.Units;
        WriteScales(units);
        (double error, double gap) = (0, 0);
        for (int i = 0; i < form.Variables; i++)
        {
            double force = iterate.Gradient[i];
            double room = Math.Abs(iterate.Point[i] - (force > 0 ? form.Lower[i] : form.Upper[i]));
            double imbalance = Math.Abs(force) / scales[i];
            gap += room < imbalance * units.Size ? room * Math.Abs(force) : 0;
            error = Math.Max(error, Math.Min(room / units.Size, imbalance));
        }

        for (int node = form.Variables; node < form.Nodes; node++)
        {
            (double level, double price) = (iterate.Levels[node], iterate.Point[node]);
            error = Math.Max(error, Math.Max(form.Lower[node] - level, level - form.Upper[node]) / units.Size);
            if (price != 0)
            {
                double room = Math.Abs(level - (price > 0 ? form.Upper[node] : form.Lower[node]));
                gap += Math.Abs(price) * Math.Max(room - (RowRoundOff * units.Size), 0);
                error = Math.Max(error, Math.Min(room / units.Size, Math.Abs(price) / units.Slope));
            }
        }

        return Math.Max(error, gap / units.Objective);
    }

    // A force is small if it is so beside the objective's slopes or the rounding of the rows' forces, or if a tiny relative change of
    // its variable would cancel it.
    private void WriteScales(Units units)
    {
        System.Numerics.Tensors.TensorPrimitives.Add(iterate.Slopes, units.Slope, scales);
        foreach (Link row in form.Matrix.Links)
        {
            if (row.Node >= form.Variables && row.Node < form.Nodes
                && RoundingShare * Math.Abs(iterate.Point[row.Node]) > NegligibleShare * units.Slope)
            {
                row.Entries.AddMagnitudesTo(scales, RoundingShare * Math.Abs(iterate.Point[row.Node]));
            }
        }

        foreach (NormTerm norm in form.Norms)
        {
            double rounding = RoundingShare * iterate.PriceOf(norm.Row) * norm.Term.Weight;
            Vectors.AddScaled(scales.AsSpan(norm.Term.Start, norm.Term.Dimension), rounding, norm.Term.Function.Spread);
        }

        foreach (SmoothTerm term in iterate.Terms)
        {
            term.AddSensitivity(iterate.Point, iterate.PriceOf(term.Gradient.Node), RoundingShare * units.Size, scales);
        }
    }
}
