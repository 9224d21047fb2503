using RiskModelDsl.Certificates;
using RiskModelDsl.Programs;
using RiskModelDsl.Solvers.BranchAndBound;

namespace RiskModelDsl.Solvers;

/// <summary>
/// The <c>branch_and_bound</c> backend, for any convex program with integer variables. Its iterations are nodes. Every bound that it
/// prunes by is checked by weak duality, and its answer is the same on any number of threads.
/// </summary>
public sealed class BranchAndBoundSolver : ISolver, IKnowsEveryMeasure
{
    /// <inheritdoc/>
    public string Name => "branch_and_bound";

    /// <inheritdoc/>
    public string? Refusal(ConvexProgram program)
    {
        ArgumentNullException.ThrowIfNull(program);
        return program.Integers.Count == 0 ? "it is for programs with integer variables, and this one has none" : null;
    }

    /// <inheritdoc/>
    public Solution Solve(ConvexProgram program, SolveSettings settings, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(program);
        ArgumentNullException.ThrowIfNull(settings);
        BoundProof proof = settings.Proof is BoundProof offered && offered.Program == program ? offered : new BoundProof(program);
        var context = new SearchContext(proof, settings, cancellation);
        return QuadraticCap.Of(program) is { } cap && QuadraticModel.Takes(new DisjunctiveForm(cap.Exchanged(0)))
            ? new CapSearch(context, cap).Run()
            : new TreeSearch(context).Run();
    }
}
