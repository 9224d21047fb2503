using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solving;

/// <summary>The elastic relaxation of a row: a bound gives way by a slack, measured in the row's own size.</summary>
internal static class Elastic
{
    public static double SizeOf(Row row) => row.Body.SlopeSize() is > 0 and var size ? size : 1;

    /// <summary>The names of the rows that a witness of infeasibility uses, from the one that weighs most in it.</summary>
    public static string[] NamesByWeight(ConvexProgram program, Solution witness) =>
    [
        .. program.Rows.Index().Where(row => witness.Multipliers[row.Index] != 0)
            .GroupBy(row => row.Item.Name, row => Math.Abs(witness.Multipliers[row.Index]) * SizeOf(row.Item))
            .OrderByDescending(shares => shares.Sum()).Select(shares => shares.Key),
    ];

    /// <summary>What the row's body gains so that its upper bound (side 1) or its lower one (side −1) gives way.</summary>
    public static ConvexSum Give(Row row, int slack, int side) => new(SparseVector.Unit(slack, -side * SizeOf(row)));
}
