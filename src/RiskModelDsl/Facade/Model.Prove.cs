using RiskModelDsl.Modeling;
using RiskModelDsl.Proofs;

namespace RiskModelDsl;

public sealed partial class Model
{
    /// <summary>
    /// Decides whether every portfolio that the constraints allow meets a claim, in exact arithmetic on the decimals as they were written.
    /// The claim may be linear, a box, a bound on turnover or gross exposure, a cardinality or a minimum position. The objective plays no
    /// part. It needs the package RiskModelDsl.Solvers.Z3 and the <c>z3</c> executable, and keeps to <see cref="SolverOptions.TimeLimit"/>.
    /// </summary>
    /// <exception cref="ModelException">The claim names something that the model does not have.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public Proof Prove(Constraint claim, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(claim);
        Mandates.Checked(claim, Scope);
        return Prover.Prove(State, () => Review, claim, cancellation);
    }
}
