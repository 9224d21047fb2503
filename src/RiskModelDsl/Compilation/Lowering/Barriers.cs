using RiskModelDsl.Expressions;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Compilation;

/// <summary>Lowers the barriers and divergences. Their domains become bounds of the program.</summary>
internal static class Barriers
{
    public static ConvexSum Of(Divergence divergence, Compiler compiler) => divergence switch
    {
        QLogBarrier barrier => Barrier(compiler, barrier.Reference, barrier.Q),
        AmariDivergence { Q: > 0 } amari => Barrier(compiler, amari.Reference, amari.Q).Times(1 / amari.Q),
        AmariDivergence { Q: var q, Reference: var reference } =>
            OnSupport(compiler, reference, new PowerSum(reference, 1 - q), -Vectors.Sum(reference)).Times(1 / (q * (q - 1))),
        HellingerDistance => Hellinger(compiler, divergence.Reference),
        _ => OnSupport(compiler, divergence.Reference, new RelativeEntropy(divergence.Reference), 0),
    };

    public static ConvexSum Of(ExposureBarrier barrier, Compiler compiler)
    {
        Budgeting budgeting = barrier.Budgeting;
        int[] variables = [.. Enumerable.Range(0, budgeting.Split.Count)
            .Select(part => compiler.AddVariables(1, budgeting.Budgets.IsPositive(part) ? 0 : double.NegativeInfinity))];
        foreach ((int part, int variable) in variables.Index())
        {
            SparseVector exposure = budgeting.ExposureRow(part);
            compiler.Define(point => point[variable] = exposure.Dot(point));
            compiler.AddRow(new(exposure.Plus(variable, -1)), 0, 0);
        }

        return new ConvexSum(new Term(barrier.Function, start: variables[0]));
    }

    private static ConvexSum Barrier(Compiler compiler, double[] reference, double q)
    {
        // At q = 0 the logarithm has straightened out to t − 1.
        if (q == 0)
        {
            return new ConvexSum(SparseVector.FromDense([.. reference.Select(b => b > 0 ? -1.0 : 0)]), constant: Vectors.Sum(reference));
        }

        compiler.RestrictDomain(i => (reference[i] > 0 ? 0 : double.NegativeInfinity, double.PositiveInfinity));
        return new ConvexSum(new Term(new PowerBarrier(Budgets.Of(reference), q)));
    }

    // Where the divergence grows without bound as b falls to 0, an asset with b = 0 cannot be held.
    private static ConvexSum OnSupport(Compiler compiler, double[] reference, SeparableFunction function, double constant)
    {
        compiler.RestrictDomain(i => (0, reference[i] > 0 ? double.PositiveInfinity : 0));
        return new ConvexSum(SparseVector.Empty, [new Term(function)], constant);
    }

    // The barrier at q = ½ is 2Σb − 2Σ√(bx), so twice the divergence is that barrier + Σx − Σb.
    private static ConvexSum Hellinger(Compiler compiler, double[] reference)
    {
        compiler.RestrictDomain(_ => (0, double.PositiveInfinity));
        var surplus = new ConvexSum(SparseVector.Filled(reference.Length, 1), constant: -Vectors.Sum(reference));
        return Barrier(compiler, reference, 0.5).Plus(surplus).Times(0.5);
    }
}
