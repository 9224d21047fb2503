using RiskModelDsl.Compilation;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solving;

/// <summary>Writes a compiled program's ties as big-M rows. Each M is what the model's own limits allow the form to reach.</summary>
internal static class TieRows
{
    private const string RowName = "switches";

    /// <summary>The variables whose limits the rows need: those of the ties, and the weights if names are chosen.</summary>
    public static int[] Needed(Compiled compiled, bool withNames = true) =>
    [
        .. Enumerable.Range(0, withNames && compiled.FirstSwitch is not null ? compiled.AssetCount : 0)
            .Union(compiled.Switchboard?.Ties.SelectMany(tie => tie.Form.Linear.Indices.ToArray()) ?? []),
    ];

    public static void Add(ProgramBuilder builder, Compiled compiled, Limits limits)
    {
        foreach (Tie tie in compiled.Switchboard?.Ties ?? [])
        {
            foreach (ConvexSum form in tie.IsTwoSided ? [tie.Form, tie.Form.Times(-1)] : new[] { tie.Form })
            {
                double reach = limits.Most(form);
                if (reach > 0)
                {
                    SparseVector row = form.Linear.Plus(tie.Switch, tie.FreesWhenOn ? -reach : reach);
                    builder.AddRow(RowName, row, double.NegativeInfinity, (tie.FreesWhenOn ? 0 : reach) - form.Constant);
                }
            }
        }
    }
}
