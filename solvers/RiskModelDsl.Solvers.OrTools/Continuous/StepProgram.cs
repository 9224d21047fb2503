using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.OrTools;

/// <summary>A row of a step's program: Lower ≤ Coefficientsᵀd ≤ Upper.</summary>
/// <param name="Coefficients">The row's gradient.</param>
/// <param name="Lower">How far the row may fall.</param>
/// <param name="Upper">How far it may rise.</param>
internal readonly record struct StepRow(SparseVector Coefficients, double Lower, double Upper)
{
    /// <summary>The multiplier that is already part of the costs.</summary>
    public double Price { get; init; }

    /// <summary>The cost of each unit by which the upper bound is passed; null if it may not be.</summary>
    public double? Penalty { get; init; }
}

/// <summary>
/// The quadratic program for a step d from an iterate, in the units of the original: the Lagrangian's gradient as costs,
/// a sum of squares ½·h·(aᵀd)², bounds and linear rows.
/// </summary>
internal sealed class StepProgram
{
    public List<(double Cost, double Lower, double Upper)> Variables { get; } = [];

    public List<StepRow> Rows { get; } = [];

    public List<(SparseVector Direction, double Curvature)> Squares { get; } = [];

    /// <summary>A variable that only squares read.</summary>
    public int AddVariable(double lower)
    {
        Variables.Add((0, lower, double.PositiveInfinity));
        return Variables.Count - 1;
    }

    public void AddSquare(SparseVector direction, double curvature)
    {
        if (curvature > 0 && direction.Count > 0)
        {
            Squares.Add((direction, curvature));
        }
    }

    /// <summary>Keeps directionᵀd above a limit, without ever forbidding d = 0.</summary>
    public void Limit(SparseVector direction, double least)
    {
        if (direction is { Indices: [int i], Values: [1] })
        {
            Variables[i] = Variables[i] with { Lower = Math.Max(Variables[i].Lower, Math.Min(least, 0)) };
        }
        else
        {
            Rows.Add(new StepRow(direction, Math.Min(least, 0), double.PositiveInfinity));
        }
    }
}
