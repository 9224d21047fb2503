using System.Numerics.Tensors;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>
/// s = (τ, Gu) and its price z in the second-order cone, with the scaling of Nesterov and Todd: Wz = W⁻¹s = λ, where W⁻¹ is a rotation
/// toward v over η, and W⁻² = (2vvᵀ − J)/η². Newton's equation λ∘(W dz + W⁻¹ds) = ωμe − λ∘λ gives dz = push − W⁻²ds.
/// </summary>
internal sealed class NormCone(NormTerm norm, double weight) : IComplementary
{
    private readonly double[] s = new double[norm.ConeLength], z = new double[norm.ConeLength];
    private readonly double[] ds = new double[norm.ConeLength], dz = new double[norm.ConeLength];
    private readonly double[] v = new double[norm.ConeLength], lambda = new double[norm.ConeLength];
    private readonly double[] push = new double[norm.ConeLength], work = new double[norm.ConeLength];
    private double etaSquared;
    private double determinant;

    public double Degree => weight;

    public ReadOnlySpan<double> Price => z;

    /// <summary>After a predictor: whether s heads for the apex, where the norm has its kink.</summary>
    public bool HeadsForApex => ds[0] / s[0] < Math.Min(dz[0] / z[0], -0.3);

    /// <summary>Lifts τ above the norm by a share of it and a margin.</summary>
    public void StartHeight(Span<double> x, double share, double margin)
    {
        norm.Image(x, s);
        s[0] = x[norm.Height] = ((1 + share) * Lorentz.TailNorm(s)) + margin;
    }

    /// <summary>Centres the pair: z = ωμ s⁻¹.</summary>
    public void StartPrice(double mu)
    {
        TensorPrimitives.Multiply(s, -weight * mu / Math.Pow(Lorentz.Radius(s), 2), z);
        z[0] = -z[0];
    }

    public double Gap(StepLengths lengths) =>
        Vectors.Dot(s, z) + (lengths == default ? 0 : (lengths.Primal * Vectors.Dot(ds, z))
            + (lengths.Dual * Vectors.Dot(s, dz)) + (lengths.Primal * lengths.Dual * Vectors.Dot(ds, dz)));

    public void AddForces(Span<double> gradient) => norm.AddTransposed(z, -1, gradient);

    public void Linearize()
    {
        (double slackRadius, double priceRadius) = (Lorentz.Radius(s), Lorentz.Radius(z));
        (etaSquared, determinant) = (slackRadius / priceRadius, slackRadius * priceRadius);
        double twiceGamma = Math.Sqrt(2 * (1 + Math.Max(Vectors.Dot(s, z) / determinant, 1)));
        TensorPrimitives.Multiply(z, 1 / (priceRadius * twiceGamma), v);
        Vectors.AddScaled(v, -1 / (slackRadius * twiceGamma), s);
        v[0] = Math.Sqrt(1 + Vectors.Dot(v.AsSpan(1), v.AsSpan(1)));
        TensorPrimitives.Multiply(s, 1 / Math.Sqrt(etaSquared), lambda);
        Lorentz.Rotate(v, 1, lambda);

        // The rank-one term is handed over at unit length, so that its node's residual is in the variables' units.
        TensorPrimitives.Divide(v, v[0], work);
        norm.LoadCurvature(1 / etaSquared, 2 * v[0] * v[0] / etaSquared, work);
    }

    public void Aim(double mu, double correction)
    {
        Array.Clear(push);
        if (correction != 0)
        {
            ds.CopyTo(work, 0);
            Lorentz.Rotate(v, 1, work);
            Vectors.AddScaled(push, -correction, dz);
            Lorentz.Rotate(v, -1, push);
            Lorentz.Multiply(work, push);
        }

        push[0] += weight * mu;
        Lorentz.Divide(lambda, determinant, push);
        Lorentz.Rotate(v, 1, push);
        Vectors.Scale(push, 1 / Math.Sqrt(etaSquared));
        Vectors.AddScaled(push, -1, z);
    }

    public void AddRightSide(Span<double> rightSide) => norm.AddTransposed(push, 1, rightSide);

    // The rank-one term's own unknown is used for its part of dz, since vᵀds cancels to nothing near the boundary.
    public StepLengths Recover(ReadOnlySpan<double> step)
    {
        norm.ImageOfStep(step, ds);
        TensorPrimitives.MultiplyAdd<double>(ds, -1 / etaSquared, push, dz);
        dz[0] = push[0] + (ds[0] / etaSquared);
        Vectors.AddScaled(dz, -step[norm.Node] / v[0], v);
        return new StepLengths(Lorentz.Room(s, ds, work), Lorentz.Room(z, dz, work));
    }

    public void Move(StepLengths lengths)
    {
        Vectors.AddScaled(s, lengths.Primal, ds);
        Vectors.AddScaled(z, lengths.Dual, dz);
    }
}
