using RiskModelDsl.Studies;

namespace RiskModelDsl;

public sealed partial class Model
{
    /// <summary>Holds weights from elsewhere against every constraint, and against the optimum, which it solves for.</summary>
    /// <param name="weights">A stored result's, or another tool's.</param>
    /// <param name="tolerance">The relative violation, and the relative shortfall of the objective, that count as rounding.</param>
    /// <param name="cancellation">Ends the solve.</param>
    /// <exception cref="ModelException">The weights do not fit the assets, or the model is invalid.</exception>
    public Verification Verify(ModelVector weights, double tolerance = Verifier.UsualTolerance, CancellationToken cancellation = default) =>
        Verifier.Run(this, weights, tolerance, cancellation);

    /// <summary>Searches markets near the model's own for one where the answer breaks a claim, or where there is no portfolio.</summary>
    /// <param name="claim">What every answer should meet.</param>
    /// <param name="samples">How many markets to try, after the model's own.</param>
    /// <param name="seed">The same seed gives the same markets.</param>
    /// <param name="progress">Is told the fraction done.</param>
    /// <param name="cancellation">Ends the search.</param>
    /// <exception cref="ModelException">The claim names something that the model does not have, or the model is invalid.</exception>
    public ClaimReport CheckClaim(
        Constraint claim, int samples = 100, int seed = 0, IProgress<double>? progress = null, CancellationToken cancellation = default) =>
        ClaimSearch.Run(this, claim, samples, seed, new Steps(progress, cancellation));
}
