using System.Runtime.InteropServices;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Expressions;

internal sealed record SmoothUserFunction(
    string Name, Func<double[], double> Value, Func<double[], double[]> Gradient, Func<double[], double[,]>? Hessian, bool IsHomogeneous)
    : UserFunction(Name)
{
    public bool IsOnOrthant { get; init; }

    public override bool NeedsNonNegative => IsOnOrthant;

    public override bool HasCurvature => Hessian is not null;

    public override ConvexFunction Bind(int assets) => new Bound(this, assets);

    // The user's code gets a copy of the weights each time, so it cannot disturb a backend.
    private sealed class Bound(SmoothUserFunction user, int assets) : SmoothFunction(assets), IBound
    {
        public override bool IsHomogeneous => user.IsHomogeneous;

        public override double Value(ReadOnlySpan<double> u) => IsNaN(u) ? double.NaN : Call(user.Value, "value", u);

        public override void Gradient(ReadOnlySpan<double> u, Span<double> gradient)
        {
            double[] given = IsNaN(u) ? Vectors.Filled(Dimension, double.NaN) : Call(user.Gradient, "gradient", u);
            Require.That(
                given?.Length == Dimension,
                $"The gradient of '{user.Name}' has {given?.Length ?? 0} numbers, but there are {Dimension} assets.");
            given.CopyTo(gradient);
        }

        public override void Hessian(ReadOnlySpan<double> u, Span<double> hessian)
        {
            if (user.Hessian is null || IsNaN(u))
            {
                base.Hessian(u, hessian);
                return;
            }

            double[,] given = Call(user.Hessian, "Hessian", u);
            Require.That(
                given is not null && given.GetLength(0) == Dimension && given.GetLength(1) == Dimension,
                $"The Hessian of '{user.Name}' must be {Dimension} × {Dimension}.");
            MemoryMarshal.CreateReadOnlySpan(ref given![0, 0], given.Length).CopyTo(hessian);
        }

        public override string ToString() => user.Name;

        // A backend that broke down offers NaN, on which Math.Sign throws.
        private static bool IsNaN(ReadOnlySpan<double> u) => u.Contains(double.NaN);

        private T Call<T>(Func<double[], T> callback, string part, ReadOnlySpan<double> u)
        {
            try
            {
                return callback([.. u]);
            }
            catch (Exception error) when (CallbackException.Wraps(error))
            {
                throw new CallbackException(user.Name, part, error);
            }
        }
    }
}
