using RiskModelDsl.Certification;
using RiskModelDsl.Expressions;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solving;

/// <summary>
/// Gini's index or entropy at some weights, as the certificate sees it. Whatever slopes λ are proposed, those of the envelope with ρ = n
/// are a true subgradient at shares z near p. They enter the KKT conditions, and n|p − z| is the residual of complementarity.
/// </summary>
/// <param name="Index">Which it is.</param>
/// <param name="Shares">p.</param>
/// <param name="Jacobian">Its slopes.</param>
internal sealed record IndexTangent(ConcentrationIndex Index, double[] Shares, Jacobian Jacobian)
{
    /// <summary>The size of the index's steepest slope by a share.</summary>
    public double SlopeSize => Index == ConcentrationIndex.Gini ? 1 : ShareConcentration.NegativeSharePrice;

    /// <summary>Adds to the certificate how far the shares are from some that have such a subgradient, over the even share.</summary>
    public PortfolioCandidate Completed(PortfolioCandidate candidate, double[] proposed)
    {
        double[] change = Subgradient(proposed);
        Vectors.AddScaled(change, -1, proposed);
        double worst = Math.Max(candidate.Certificate.Complementarity, Vectors.MaxMagnitude(change));
        Certificate certificate = (candidate.Certificate with { Complementarity = worst }).JudgedAt(candidate.Tolerance);
        return candidate with { Report = candidate.Report with { Certificate = certificate } };
    }

    /// <summary>
    /// A sum with the index's gradient. The pulls of the large and of the small shares stay apart, and the envelope keeps its curvature,
    /// so that the certificate knows the size of what cancels.
    /// </summary>
    public ConvexSum Tangent(double[] proposed, Func<SymmetricOperator, double[], ConvexSum> around)
    {
        double[] slopes = Subgradient(proposed);
        double mean = Vectors.Sum(slopes) / slopes.Length;
        double[] Pull(Func<double, double, double> side) => Jacobian.ApplyTransposed(Array.ConvertAll(slopes, slope => side(slope, mean)));

        // The shares always sum to 1, so a slope that is common to all pulls nowhere.
        var squares = new GramSum(Jacobian.Columns);
        Jacobian.AddSquareTo(squares, 1);
        return around(squares.InFactors(), Vectors.Scaled(Pull(Math.Min), 2.0 / slopes.Length)).Times(slopes.Length / 2.0)
            .Plus(new ConvexSum(new Term(new LinearPart(Pull(Math.Max)))));
    }

    private double[] Subgradient(double[] proposed) => Envelope.Of(Index, Shares, proposed, Shares.Length).Slopes;

    private sealed class LinearPart(double[] slopes) : SmoothFunction(slopes.Length)
    {
        public override double Value(ReadOnlySpan<double> u) => Vectors.Dot(slopes, u);

        public override void Gradient(ReadOnlySpan<double> u, Span<double> gradient) => slopes.CopyTo(gradient);

        public override string ToString() => "linear";
    }
}
