namespace RiskModelDsl.Certificates;

/// <summary>The round-off that the certificate allows for. Each bound is relative to the magnitudes of the numbers that cancel.</summary>
internal static class RoundOff
{
    /// <summary>Of one operation.</summary>
    public const double Single = 2.2e-16;

    /// <summary>Of a row's value: about ten roundings.</summary>
    public const double OfRow = 2e-15;

    /// <summary>Of a gradient or a point, which have been through a linear solve: a few hundred roundings.</summary>
    public const double OfSolve = 1e-13;

    /// <summary><see cref="OfSolve"/> over the default tolerance: the share of those magnitudes that joins a residual's scale.</summary>
    public const double Share = 1e-5;

    /// <summary>The same at any tolerance. Round-off does not grow with a looser one.</summary>
    public static double ShareAt(double tolerance) => Math.Min(Share, OfSolve / tolerance);
}
