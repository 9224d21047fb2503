using System.Runtime.InteropServices;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Modeling;

internal sealed record SmoothUserFunction(
    string Name, Func<double[], double> Value, Func<double[], double[]> Gradient, Func<double[], double[,]>? Hessian, bool IsHomogeneous)
    : UserFunction(Name)
{
    public bool IsOnOrthant { get; init; }

    public override bool NeedsNonNegative => IsOnOrthant;

    public override bool HasCurvature => Hessian is not null;

    public override ConvexFunction Bind(int assets) => new Bound(this, assets);

    // The user's code gets a copy of the weights each time, so it cannot disturb a backend.
    private sealed class Bound(SmoothUserFunction user, int assets) : SmoothFunction(assets)
    {
        public override bool IsHomogeneous => user.IsHomogeneous;

        public override double Value(ReadOnlySpan<double> u) => user.Value([.. u]);

        public override void Gradient(ReadOnlySpan<double> u, Span<double> gradient)
        {
            double[] given = user.Gradient([.. u]);
            Require.That(
                given?.Length == Dimension,
                $"The gradient of '{user.Name}' has {given?.Length ?? 0} numbers, but there are {Dimension} assets.");
            given.CopyTo(gradient);
        }

        public override void Hessian(ReadOnlySpan<double> u, Span<double> hessian)
        {
            if (user.Hessian is null)
            {
                base.Hessian(u, hessian);
                return;
            }

            double[,] given = user.Hessian([.. u]);
            Require.That(
                given.GetLength(0) == Dimension && given.GetLength(1) == Dimension,
                $"The Hessian of '{user.Name}' must be {Dimension} × {Dimension}.");
            MemoryMarshal.CreateReadOnlySpan(ref given[0, 0], given.Length).CopyTo(hessian);
        }

        public override string ToString() => user.Name;
    }
}
