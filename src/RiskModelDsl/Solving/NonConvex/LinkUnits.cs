using RiskModelDsl.Compilation;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solving;

/// <summary>
/// Risk shares have no unit, and errors of variance have the budget's squared. Beside weights in money, neither a backend nor the
/// certificate could see such variables at their own size, so they are measured in money too.
/// </summary>
internal static class LinkUnits
{
    public static Compiled InMoney(Compiled compiled)
    {
        (ConvexProgram program, double money) = (compiled.Program, compiled.Problem.Unit);
        if (money == 1)
        {
            return compiled;
        }

        double UnitOf(Link link) => link.Map.Form switch
        {
            null or ErrorForm.Relative => 1 / money,
            ErrorForm.Variance or ErrorForm.Pairwise => money,
            _ => 1,
        };
        double[] units = Vectors.Filled(program.VariableCount, 1);
        foreach (VariablesLink link in compiled.Links.OfType<VariablesLink>())
        {
            units.AsSpan(link.Start, link.Map.Count + (link.Offset is null ? 0 : 1)).Fill(UnitOf(link));
        }

        // The helper variables of an index are tied to its link by rows that state no rule.
        foreach (Row row in program.Rows.Where((_, r) => compiled.Sources[r].Rule is null))
        {
            int[] read = [.. row.Body.Linear.Indices];
            double unit = read.Select(i => units[i]).FirstOrDefault(each => each != 1, 1);
            Array.ForEach(Array.FindAll(read, i => i >= compiled.AssetCount), i => units[i] = unit);
        }

        return compiled with
        {
            Program = Sizing.Apply(program, units).Program.OfSize(program.KnownSize),
            Links = [.. compiled.Links.Select(link => link is VariablesLink tied ? tied with { Unit = tied.Unit * UnitOf(link) } : link)],
        };
    }
}
