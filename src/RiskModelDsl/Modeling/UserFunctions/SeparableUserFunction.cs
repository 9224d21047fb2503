using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Modeling;

internal sealed record SeparableUserFunction(
    string Name, Func<int, double, double> Value, Func<int, double, double> Slope, Func<int, double, double>? Curvature, bool IsOnOrthant)
    : UserFunction(Name)
{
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
                double step = 1e-6 * (user.IsOnOrthant && u[i] > 0 ? u[i] : Math.Max(Math.Abs(u[i]), 1e-2 / Dimension));
                curvature[i] = user.Curvature?.Invoke(i, u[i]) ?? Math.Max((user.Slope(i, u[i] + step) - user.Slope(i, u[i])) / step, 0);
            }
        }

        public override bool NeedsPositive(int index) => user.IsOnOrthant;

        public override string ToString() => user.Name;
    }
}
