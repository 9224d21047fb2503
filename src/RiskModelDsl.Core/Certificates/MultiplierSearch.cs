using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Certificates;

/// <summary>
/// Solves a program whose cap on a measure lies a hair above the least that is possible, as after a soft rule gave way. The cap leaves no
/// interior and has a huge multiplier λ, but the least of measure + objective/λ is an ordinary problem. λ is found by cutting planes on
/// the dual function, and the answer is the mix of the points on either side of it that meets the cap.
/// </summary>
/// <param name="program">The program.</param>
/// <param name="row">The cap.</param>
/// <param name="solve">Solves a program that no longer has it.</param>
internal sealed class MultiplierSearch(ConvexProgram program, int row, Func<ConvexProgram, Solution> solve)
{
    private const int MostSolves = 20;
    private const double Stride = 8;

    /// <summary>Each is nearer to the optimum than the last. There are none if no point meets the cap.</summary>
    public IEnumerable<Solution> Candidates(double multiplier)
    {
        Row cap = program.Rows[row];
        (double[]? over, double[]? under) = (null, null);
        for (int solves = 0; solves < MostSolves && multiplier is > 0 and < double.PositiveInfinity; solves++)
        {
            Solution priced = solve(program.With(
                cap.Body.Plus(program.Objective.Times(1 / multiplier)),
                [.. program.Rows.Select((other, r) => r == row ? Row.Free(cap.Name) : other)]));
            if (priced.Reason != StopReason.Converged || priced.Multipliers.Length != program.Rows.Count)
            {
                yield break;
            }

            (over, under) = cap.Body.Value(priced.Point) > cap.Upper ? (priced.Point, under) : (over, priced.Point);
            if (over is null || under is null)
            {
                multiplier *= over is null ? 1 / Stride : Stride;
                continue;
            }

            double[] multipliers = Vectors.Scaled(priced.Multipliers, multiplier);
            multipliers[row] = multiplier;
            double rise = cap.Body.Value(over) - cap.Body.Value(under);
            double share = (cap.Upper - cap.Body.Value(under)) / rise;
            double[] mix = [.. under.Zip(over, (low, high) => low + (share * (high - low)))];
            yield return priced with { Point = mix, Multipliers = multipliers };
            multiplier = (program.Objective.Value(under) - program.Objective.Value(over)) / rise;
        }
    }
}
