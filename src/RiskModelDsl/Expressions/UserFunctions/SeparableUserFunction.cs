using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Expressions;

internal sealed record SeparableUserFunction(
    string Name, Func<int, double, double> Value, Func<int, double, double> Slope, Func<int, double, double>? Curvature, bool IsOnOrthant)
    : UserFunction(Name)
{
    private const double FurthestEnd = 1e3;

    // A difference of slopes starts at the first relative step. Beside a cusp it shrinks, until a step that is so many times shorter
    // gives about the same.
    private const double FirstStep = 1e-6;
    private const double LeastStep = 1e-14;
    private const double Shrinkage = 100;
    private const double Agreement = 0.1;
    private const double RoundOffOfSlope = 1e-14;

    // A weight near 0 has no scale of its own, so its step is taken from this share of an equal weight.
    private const double LeastScale = 1e-2;

    public override bool NeedsNonNegative => IsOnOrthant;

    public override bool HasCurvature => Curvature is not null;

    public override ConvexFunction Bind(int assets) => new Bound(this, assets);

    /// <summary>It stays separable if the map only puts the assets in another order.</summary>
    public override UserFunction Through(int assets, IReadOnlyList<SparseVector> columns)
    {
        int[] order = [.. columns.Select(column => column.Values is [1] ? column.Indices[0] : -1)];
        return !order.Order().SequenceEqual(Enumerable.Range(0, assets)) ? base.Through(assets, columns) : this with
        {
            Value = (i, x) => Value(order[i], x),
            Slope = (i, x) => Slope(order[i], x),
            Curvature = Curvature is null ? null : (i, x) => Curvature(order[i], x),
        };
    }

    /// <summary>The interval around a weight in which the function is finite, less a relative margin. Far ends are missed.</summary>
    public (double Lower, double Upper) Domain(int asset, double weight, double margin)
    {
        bool IsFinite(double x) => double.IsFinite(ValueAt(asset, x) + SlopeAt(asset, x));
        double End(int side)
        {
            (double inside, double outside) = (weight, side * FurthestEnd);
            if ((side < 0 && IsOnOrthant) || !IsFinite(inside) || IsFinite(outside))
            {
                return side * double.PositiveInfinity;
            }

            inside = Bisection.LastInside(inside, outside, IsFinite);
            return inside - (side * margin * Math.Max(Math.Abs(inside), weight));
        }

        return (End(-1), End(1));
    }

    private double ValueAt(int asset, double weight) => Call(Value, "value", asset, weight);

    private double SlopeAt(int asset, double weight) => Call(Slope, "slope", asset, weight);

    private double CurvatureAt(int asset, double weight) => Curvature is null ? double.NaN : Call(Curvature, "curvature", asset, weight);

    private double Call(Func<int, double, double> callback, string part, int asset, double weight)
    {
        try
        {
            // A backend that broke down offers NaN, on which Math.Sign throws.
            return double.IsNaN(weight) ? double.NaN : callback(asset, weight);
        }
        catch (Exception error) when (CallbackException.Wraps(error))
        {
            throw new CallbackException(Name, part, error) { Argument = (asset, weight) };
        }
    }

    private sealed class Bound(SeparableUserFunction user, int assets) : SeparableFunction(assets), IBound
    {
        public override double Value(ReadOnlySpan<double> u)
        {
            double sum = 0;
            for (int i = 0; i < Dimension; i++)
            {
                sum += user.ValueAt(i, u[i]);
            }

            return sum;
        }

        public override void Gradient(ReadOnlySpan<double> u, Span<double> gradient)
        {
            for (int i = 0; i < Dimension; i++)
            {
                gradient[i] = user.SlopeAt(i, u[i]);
            }
        }

        public override void Curvature(ReadOnlySpan<double> u, Span<double> curvature)
        {
            for (int i = 0; i < Dimension; i++)
            {
                curvature[i] = user.CurvatureAt(i, u[i]) is var given && double.IsFinite(given) ? given : DifferenceOfSlopes(i, u[i]);
            }
        }

        public override bool NeedsPositive(int index) => user.IsOnOrthant;

        public override string ToString() => user.Name;

        // Near the end of the domain the step must be short beside the way that is left.
        private double DifferenceOfSlopes(int i, double x)
        {
            double slope = user.SlopeAt(i, x);
            double scale = user.IsOnOrthant && x > 0 ? x : Math.Max(Math.Abs(x), LeastScale / Dimension);
            double step = FirstStep * scale;
            while (x != 0 && step > LeastStep * Math.Abs(x)
                && !double.IsFinite(user.SlopeAt(i, x + (10 * step)) + user.SlopeAt(i, x - (10 * step))))
            {
                step /= 10;
            }

            double Secant(double by) => Math.Max((user.SlopeAt(i, x + by) - slope) / (x + by - x), 0);
            double secant = Secant(step);
            while ((step /= Shrinkage) > LeastStep * scale && Secant(step) is var shorter
                && Math.Abs(shorter - secant) > (Agreement * secant) + (RoundOffOfSlope * Math.Abs(slope) / step))
            {
                secant = shorter;
            }

            return secant;
        }
    }
}
