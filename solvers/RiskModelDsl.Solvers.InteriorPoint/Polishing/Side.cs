namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>The bound at which a variable or a row is held.</summary>
internal enum Side : byte
{
    None,
    Lower,
    Upper,
}
