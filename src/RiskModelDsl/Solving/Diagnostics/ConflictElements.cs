using RiskModelDsl.Compilation;
using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solving;

/// <summary>The elements of a rule on a vector that a proof of infeasibility uses.</summary>
internal static class ConflictElements
{
    /// <summary>A slope this far below the largest is the backend's error.</summary>
    private const double Noise = 1e-7;

    /// <param name="rule">The rule.</param>
    /// <param name="compiled">The rules that clash.</param>
    /// <param name="witness">The proof; null where the bounds themselves cross.</param>
    public static string[] Of(Rule rule, Compiled compiled, Solution? witness)
    {
        if (rule.Limit.Value.Labels is not { } labels)
        {
            return [];
        }

        IEnumerable<int> elements = rule.Limit.Box is { } box && !compiled.Sources.Any(source => source.Rule == rule)
            ? OfBounds(box, compiled, witness)
            : compiled.Sources.Where((source, r) => source.Rule == rule && witness?.Multipliers[r] is not (0 or null))
                .Select(source => source.Element);
        return [.. elements.Distinct().Select(j => labels[j])];
    }

    // The witness's slope presses each variable against one bound, which takes part if it is this rule's.
    private static IEnumerable<int> OfBounds(BoxForm box, Compiled compiled, Solution? witness)
    {
        (ConvexProgram program, int start) = (compiled.Program, compiled.StartOf(box.Block));
        double[] slopes = new double[program.VariableCount];
        for (int r = 0; witness is not null && r < program.Rows.Count; r++)
        {
            if (witness.Multipliers[r] != 0)
            {
                Vectors.AddScaled(slopes, witness.Multipliers[r], program.Rows[r].Body.Gradient(witness.Point));
            }
        }

        double least =
            Noise * program.Rows.Select((row, r) => Math.Abs(witness?.Multipliers[r] ?? 0) * row.Body.SlopeSize()).DefaultIfEmpty().Max();
        bool TakesPart(int i)
        {
            (double lower, double upper) = (program.Lower[start + i], program.Upper[start + i]);
            bool crosses = witness is null && lower > upper;
            return ((crosses || slopes[start + i] > least) && box.Lower?[i] / box.Block.Scale == lower && double.IsFinite(lower))
                || ((crosses || slopes[start + i] < -least) && box.Upper?[i] / box.Block.Scale == upper && double.IsFinite(upper));
        }

        int[] variables = Diagonal.Of(box.Elements)!.Indices;
        return Enumerable.Range(0, variables.Length).Where(j => TakesPart(variables[j]));
    }
}
