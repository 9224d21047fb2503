using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.OrTools;

/// <summary>
/// ‖z‖ for z = Gu. Near its kink it is replaced by the envelope max over ‖w‖ ≤ 1 of wᵀz − μ/2 ‖w − anchor‖², which is smooth.
/// Moving the anchor to the latest w is the method of multipliers, and it ends at the exact optimum without μ going to 0.
/// </summary>
internal sealed class NormModel(Term term, Norm function) : TermModel(term)
{
    private const double RelativeSmoothing = 1e-4;
    private const double NearKink = 10;

    // A shorter point is on its way to the origin, and the smoothing must not shrink with it.
    private const double LeastLength = 1e-6;

    private readonly double totalSpread = function.Operator.Diagonal.ToArray().Sum(variance => Math.Sqrt(Math.Max(variance, 0)));
    private readonly SparseVector[] root = function.Operator.RootRows();
    private double[] anchor = new double[function.DualLength];
    private double smoothing;

    /// <summary>Chooses the model that holds around x. The anchor moves only if x minimises the model that it belongs to.</summary>
    public void Recenter(double[] x, bool moveAnchor)
    {
        ReadOnlySpan<double> u = Term.Argument(x);
        double size = Dense.SumOfMagnitudes(x.AsSpan(Term.Start, Term.Dimension)) is > LeastLength and var total ? total : 1;
        double width = smoothing > 0 ? smoothing : RelativeSmoothing * size * totalSpread / Term.Dimension;
        bool isNear = function.Value(u) < NearKink * width;
        anchor = !isNear ? new double[anchor.Length] : moveAnchor && smoothing > 0 ? Split(u).Dual : anchor;
        smoothing = isNear ? width : 0;
    }

    public double[] Dual(double[] x) => Split(Term.Argument(x)).Dual;

    /// <summary>The dual vector of the true norm's gradient, with no smoothing.</summary>
    public double[] UnitImage(double[] x) => Image(Term.Argument(x)) is var z && Length(z) > 0 ? Dense.Scaled(z, 1 / Length(z)) : z;

    /// <summary>How far the dual vector's linear function lies below the true term at x.</summary>
    public double Shortfall(double[] x)
    {
        if (smoothing == 0)
        {
            return 0;
        }

        double[] z = Image(Term.Argument(x));
        return Term.Weight * (Length(z) - Dense.Dot(Dual(x), z));
    }

    protected override double Evaluate(ReadOnlySpan<double> u, double[] slope)
    {
        double[] w = Split(u).Dual;
        for (int k = 0; k < root.Length; k++)
        {
            root[k].AddTo(slope, w[k]);
        }

        return Dense.Dot(slope, u) - (smoothing / 2 * w.Select((entry, k) => (entry - anchor[k]) * (entry - anchor[k])).Sum());
    }

    // Outside the smoothed ball the Hessian is (I − wwᵀ)/radius, and that form is the least ‖dz − τw‖²/radius over a new variable τ.
    // With τ ≥ −radius, a step through the kink is charged for.
    protected override void AddSquares(StepProgram step, Iterate at, double weight)
    {
        (double[] w, double radius) = Split(Term.Argument(at.Point));
        if (radius == 0)
        {
            return;
        }

        double unit = totalSpread / Term.Dimension;
        int radial = radius > smoothing ? step.AddVariable(-radius / unit) : -1;
        for (int k = 0; k < root.Length; k++)
        {
            step.AddSquare(Change(root[k], at.Point).Plus(radial, radial >= 0 ? -w[k] * unit : 0), weight / radius);
        }
    }

    private static double Length(double[] z) => Math.Sqrt(Dense.Dot(z, z));

    private (double[] Dual, double Radius) Split(ReadOnlySpan<double> u)
    {
        double[] shifted = Image(u);
        Dense.AddScaled(shifted, smoothing, anchor);
        double radius = Math.Max(Length(shifted), smoothing);
        return (Dense.Scaled(shifted, radius > 0 ? 1 / radius : 0), radius);
    }

    private double[] Image(ReadOnlySpan<double> u)
    {
        double[] z = new double[anchor.Length];
        for (int k = 0; k < z.Length; k++)
        {
            z[k] = root[k].Dot(u);
        }

        return z;
    }
}
