using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>The algebra of the second-order cone {v : v₀ ≥ ‖v₁‖}, with J = diag(1, −I) and u∘v = (uᵀv, u₀v₁ + v₀u₁).</summary>
internal static class Lorentz
{
    // The share of v₀ that is lost when the tail's norm is taken from it.
    private const double RoundOff = 1e-16;

    public static double TailNorm(ReadOnlySpan<double> v) => Math.Sqrt(Vectors.Dot(v[1..], v[1..]));

    /// <summary>√(vᵀJv), kept above what rounding leaves of it.</summary>
    public static double Radius(ReadOnlySpan<double> v)
    {
        double tail = TailNorm(v);
        return Math.Sqrt(Math.Max(v[0] - tail, RoundOff * v[0]) * (v[0] + tail));
    }

    /// <summary>Applies the hyperbolic rotation that takes (1, 0) to (w₀, sign · w₁), where wᵀJw = 1.</summary>
    public static void Rotate(ReadOnlySpan<double> w, double sign, Span<double> v)
    {
        double along = sign * Vectors.Dot(w[1..], v[1..]);
        Vectors.AddScaled(v[1..], sign * (v[0] + (along / (1 + w[0]))), w[1..]);
        v[0] = (w[0] * v[0]) + along;
    }

    /// <summary>Overwrites v with u∘v.</summary>
    public static void Multiply(ReadOnlySpan<double> u, Span<double> v)
    {
        double head = Vectors.Dot(u, v);
        Vectors.Scale(v[1..], u[0]);
        Vectors.AddScaled(v[1..], v[0], u[1..]);
        v[0] = head;
    }

    /// <summary>Overwrites v with the solution of u∘x = v, given uᵀJu.</summary>
    public static void Divide(ReadOnlySpan<double> u, double determinant, Span<double> v)
    {
        v[0] = ((u[0] * v[0]) - Vectors.Dot(u[1..], v[1..])) / determinant;
        Vectors.AddScaled(v[1..], -v[0], u[1..]);
        Vectors.Scale(v[1..], 1 / u[0]);
    }

    /// <summary>The largest α with v + α·step in the cone. A rotation takes v to the axis, where the answer is plain.</summary>
    public static double Room(ReadOnlySpan<double> v, ReadOnlySpan<double> step, Span<double> work)
    {
        double radius = Radius(v);
        double head = ((v[0] * step[0]) - Vectors.Dot(v[1..], step[1..])) / radius;
        step.CopyTo(work);
        Vectors.AddScaled(work[1..], -(head + step[0]) / (v[0] + radius), v[1..]);
        return radius / Math.Max(TailNorm(work) - head, 0);
    }
}
