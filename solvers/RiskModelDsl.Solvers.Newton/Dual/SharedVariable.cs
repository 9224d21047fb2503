using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.Dual;

/// <summary>
/// One variable on which the other variables' bounds or kinks depend. At given prices it is found first, by a search along a line.
/// The variables that stand on such a bound or kink then move with it, as one.
/// </summary>
internal abstract class SharedVariable(int length)
{
    /// <summary>How fast each variable moves with it.</summary>
    public double[] Rates { get; } = new double[length];

    /// <summary>The compliance of all that moves with it.</summary>
    public double Compliance { get; protected set; }

    /// <summary>Solves the response with this variable at its best.</summary>
    public abstract void Solve();

    public void Soften(double curvature) => Compliance = 1 / ((1 / Compliance) - (curvature * Vectors.Dot(Rates, Rates)));
}
