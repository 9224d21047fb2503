using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Modeling;

internal sealed record SeparableUserFunction(
    string Name, Func<int, double, double> Value, Func<int, double, double> Slope, Func<int, double, double>? Curvature, bool IsOnOrthant)
    : UserFunction(Name)
{
    private const double FurthestEnd = 1e3;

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
        bool IsFinite(double x) => double.IsFinite(Value(asset, x) + Slope(asset, x));
        double End(int side)
        {
            (double inside, double outside) = (weight, side * FurthestEnd);
            if ((side < 0 && IsOnOrthant) || !IsFinite(inside) || IsFinite(outside))
            {
                return side * double.PositiveInfinity;
            }

            for (int halving = 0; halving < 80; halving++)
            {
                double middle = (inside + outside) / 2;
                (inside, outside) = IsFinite(middle) ? (middle, outside) : (inside, middle);
            }

            return inside - (side * margin * Math.Max(Math.Abs(inside), weight));
        }

        return (End(-1), End(1));
    }

    private sealed class Bound(SeparableUserFunction user, int assets) : SeparableFunction(assets)
    {
        public override double Value(ReadOnlySpan<double> u)
        {
            double sum = 0;
            for (int i = 0; i < Dimension; i++)
            {
                sum += user.Value(i, u[i]);
            }

            return sum;
        }

        public override void Gradient(ReadOnlySpan<double> u, Span<double> gradient)
        {
            for (int i = 0; i < Dimension; i++)
            {
                gradient[i] = user.Slope(i, u[i]);
            }
        }

        public override void Curvature(ReadOnlySpan<double> u, Span<double> curvature)
        {
            for (int i = 0; i < Dimension; i++)
            {
                curvature[i] = user.Curvature?.Invoke(i, u[i]) ?? DifferenceOfSlopes(i, u[i]);
            }
        }

        public override bool NeedsPositive(int index) => user.IsOnOrthant;

        public override string ToString() => user.Name;

        // Near the end of the domain the step must be short beside the way that is left.
        private double DifferenceOfSlopes(int i, double x)
        {
            double slope = user.Slope(i, x);
            double step = 1e-6 * (user.IsOnOrthant && x > 0 ? x : Math.Max(Math.Abs(x), 1e-2 / Dimension));
            while (x != 0 && step > 1e-14 * Math.Abs(x)
                && !double.IsFinite(user.Slope(i, x + (10 * step)) + user.Slope(i, x - (10 * step))))
            {
                step /= 10;
            }

            return Math.Max((user.Slope(i, x + step) - slope) / (x + step - x), 0);
        }
    }
}
