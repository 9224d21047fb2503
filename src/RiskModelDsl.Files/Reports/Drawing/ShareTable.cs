using RiskModelDsl.Files.Outputs;

namespace RiskModelDsl.Files.Reports;

/// <summary>An asset, a group or a factor: what is held of it, its share of risk, and the share that it was meant to have.</summary>
internal sealed record Share(string Name, double? Held, double? OfRisk, double? Budget = null)
{
    /// <summary>Whether the row stands for many, and so gets no bars: they would dwarf the others'.</summary>
    public bool IsRest { get; init; }
}

/// <summary>A table with a bar beside each holding and each risk share, and a mark at the budget.</summary>
internal sealed class ShareTable(Share[] rows, Column name, Column held, string budget)
{
    private readonly bool hasBudgets = Array.Exists(rows, row => row.Budget is not null);

    public Html Draw()
    {
        // Weights and risk shares are on one scale, so that their bars can be compared. An exposure has units of its own.
        Share[] barred = Array.FindAll(rows, row => !row.IsRest);
        double?[] shares =
            [.. barred.Select(row => row.OfRisk), .. barred.Select(row => row.Budget)], holdings = [.. barred.Select(row => row.Held)];
        bool isOneScale = held.Style == Style.Percent;
        (Axis heldScale, Axis riskScale) =
            (Scale(isOneScale ? [.. holdings, .. shares] : holdings), Scale(isOneScale ? [.. holdings, .. shares] : shares));
        Html Row(Share row) => Html.Of($"""
            <tr{(row.IsRest ? Html.Of($" class=\"rest\"") : Html.None)}><th scope="row">{row.Name}</th>
            <td class="number">{Text.Of(row.Held, held.Style)}</td>
            <td class="bar c0">{(row.IsRest ? Html.None : Bar(heldScale, row.Held, null))}</td>
            <td class="number">{Text.Percent(row.OfRisk)}</td>
            <td class="bar c1">{(row.IsRest ? Html.None : Bar(riskScale, row.OfRisk, row.Budget))}</td>{BudgetCell(row)}</tr>
            """);
        return rows.Length == 0 ? Html.None : Html.Of($"""
            <div class="scroll"><table class="shares"><thead><tr><th scope="col" class="text">{name.Name}</th>
            <th scope="col" colspan="2">{held.Name}</th><th scope="col" colspan="2">Risk share</th>
            {(hasBudgets ? Html.Of($"<th scope=\"col\" class=\"number\"><b class=\"mark\"></b>{budget}</th>") : Html.None)}</tr></thead>
            <tbody>{rows.Select(Row)}</tbody></table></div>
            """);
    }

    private static Axis Scale(double?[] values) => new(Math.Min(values.Min() ?? 0, 0), Math.Max(values.Max() ?? 0, 1e-9), []);

    private static Html Bar(Axis scale, double? value, double? budget)
    {
        (double zero, double end) = (scale.Place(0), scale.Place(value ?? 0));
        Html mark = budget is double share ? Html.Of($"<b class=\"mark\" style=\"left:{scale.Place(share)}%\"></b>") : Html.None;
        return Html.Of($"<div><i style=\"left:{Math.Min(zero, end)}%;width:{Math.Abs(end - zero)}%\"></i>{mark}</div>");
    }

    private Html BudgetCell(Share row) => hasBudgets ? Html.Of($"<td class=\"number\">{Text.Percent(row.Budget)}</td>") : Html.None;
}
