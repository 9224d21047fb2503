using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.OrTools;

/// <summary>The part that the scale variable t plays in a term t·f(z/t − center).</summary>
internal static class Perspectives
{
    /// <summary>The factor that stands before f at <see cref="Term.Argument"/>.</summary>
    public static double ScaleAt(this Term term, double[] x) => term.ScaleVariable is int t && !term.Function.IsHomogeneous ? x[t] : 1;

    /// <summary>The derivative by t: f − ∇fᵀz/t, or by Euler's theorem −∇fᵀcenter if f is homogeneous.</summary>
    public static double SlopeByScale(this Term term, double[] x, double value, double[] gradient) => term.Function.IsHomogeneous
        ? -Dense.Dot(term.Center, gradient)
        : value - (Dense.Dot(gradient, x.AsSpan(term.Start, term.Dimension)) / term.ScaleAt(x));
}
