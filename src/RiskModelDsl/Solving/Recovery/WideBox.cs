using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solving;

/// <summary>Where the optimum is not unique, a variable that costs nothing can drift off, and take the others' digits with it.</summary>
internal static class WideBox
{
    // Programs come here at unit size, so this is a leverage of 100, and costs two digits at most.
    private const double Reach = 1e2;

    public static void Try(Restatement restatement)
    {
        if (Vectors.MaxMagnitude(restatement.Failed.Point) > 1)
        {
            restatement.Try(Reduction.None(restatement.Program.Boxed(Reach)));
        }
    }
}
