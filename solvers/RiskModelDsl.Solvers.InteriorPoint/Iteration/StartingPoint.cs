using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;
using RiskModelDsl.Reductions;

namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>A point well inside the bounds, with every variable at its natural size. It need not meet the rows.</summary>
internal sealed class StartingPoint
{
    // So few variables beside the weights are scales and slacks, of size 1.
    private const int FewHelpers = 4;

    // Steps are short while a variable has to grow manyfold, and a few trades end many times as large as the mean weight.
    private const double HelperDepth = 6;

    // A norm of T losses or drawdowns starts about √T times as large as a weight's risk, and may fall by this share.
    private const double NormShare = 0.3;

    private readonly StandardForm form;
    private readonly int weights;

    public StartingPoint(StandardForm form)
    {
        this.form = form;
        ConvexProgram source = form.Lowering.Source;
        weights = source.Terms.Where(term => term.Start == 0).Select(term => term.Dimension).DefaultIfEmpty(source.VariableCount).Max();
        Sizes = new double[form.Nodes];
        Sizes.AsSpan(0, form.Variables).Fill(1);
        Sizes.AsSpan(0, weights).Fill(1.0 / weights);
        Sizes.AsSpan(source.VariableCount..form.Lowering.FirstScenarioVariable).Fill(1.0 / weights);
        SizeHelpers(source);
        foreach (Link row in form.LinearRows)
        {
            Sizes[row.Node] += 0.3 * row.Entries.DotOfMagnitudes(Sizes);
        }

        for (int node = form.Variables; node < form.Nodes; node++)
        {
            Sizes[node] = Sizes[node] > 0 && form.CurvedRows.BinarySearch(node) < 0 ? Sizes[node] : Sizes[node] + 0.3;
        }

        Vectors.Scale(Sizes, form.Scale);
    }

    /// <summary>The natural size of each variable, and the least slack of each row.</summary>
    public double[] Sizes { get; }

    /// <summary>
    /// Writes the guess, or else the anchor or equal weights, moved inside the bounds by this share of each variable's size.
    /// </summary>
    public void Write(double[]? guess, double depth, Span<double> point)
    {
        point.Clear();
        ReadOnlySpan<double> anchor = form.Scale == 1 ? Anchor() : [];
        for (int i = 0; i < form.Variables; i++)
        {
            (double lower, double upper) = (form.Lower[i], form.Upper[i]);
            double margin = Math.Min(depth * (i >= weights && Sizes[i] < form.Scale ? HelperDepth : 1) * Sizes[i], 0.4 * (upper - lower));
            double wanted = i < guess?.Length ? guess[i] : i >= weights ? 0 : anchor.IsEmpty ? Sizes[i] : anchor[i];
            point[i] = Math.Min(Math.Max(wanted, lower + margin), upper - margin);
        }

        MeetSplits(point);
        foreach (ScenarioBlock block in form.Lowering.Blocks)
        {
            if (depth > 0)
            {
                ScenarioStart.Write(form, block, point, Sizes);
            }
            else
            {
                ScenarioStart.WriteTight(form, block, point);
            }
        }
    }

    /// <summary>What the objective could change by if every variable moved by its own size.</summary>
    public double ObjectiveRange(Iterate iterate) =>
        Math.Max(
            Vectors.Dot(iterate.Slopes, Sizes.AsSpan(0, form.Variables)) + NormsOfScenarios(iterate),
            0.1 * form.Scale * form.Lowering.Source.Objective.SlopeSize())
            is > 0 and var range ? range : 1;

    private double NormsOfScenarios(Iterate iterate) => form.Norms.Where(norm => norm.Term.Start >= form.Lowering.FirstScenarioVariable)
        .Sum(norm => NormShare * iterate.Slopes[norm.Height] * iterate.Point[norm.Height]);

    // A rule on the distance from a benchmark or from holdings keeps the optimum near them.
    private ReadOnlySpan<double> Anchor() => form.Lowering.Source.Rows.SelectMany(row => row.Body.Terms)
        .FirstOrDefault(
            term => term is { Start: 0, ScaleVariable: null, Center.IsEmpty: false } && term.Dimension == weights) is { } centred
        ? centred.Center
        : [];

    // Raises the positive or the negative part of each u until their difference is u.
    private void MeetSplits(Span<double> point)
    {
        int first = form.Lowering.Source.Rows.Count, count = (form.Lowering.FirstScenarioVariable - form.Lowering.Source.VariableCount) / 2;
        for (int row = first; row < first + count; row++)
        {
            Link link = form.LinkOf(row);
            double miss = link.Entries.Dot(point) - form.Lower[link.Node];
            point[link.Entries.Indices[miss > 0 ? ^2 : ^1]] += Math.Abs(miss);
        }
    }

    // A helper is about as large as the rest of the first row that it stands in, which defines it.
    private void SizeHelpers(ConvexProgram source)
    {
        if (source.VariableCount - weights <= FewHelpers)
        {
            return;
        }

        double[] known = new double[source.VariableCount];
        known.AsSpan(0, weights).Fill(1.0 / weights);
        foreach (Row row in source.Rows.Where(row => row.Body.IsLinear))
        {
            SparseVector entries = row.Body.Linear;
            double rest = entries.DotOfMagnitudes(known);
            for (int k = entries.Count - 1; k >= 0 && entries.Indices[k] >= weights && rest > 0; k--)
            {
                if (known[entries.Indices[k]] == 0 && entries.Values[k] != 0)
                {
                    Sizes[entries.Indices[k]] = known[entries.Indices[k]] = Math.Min(rest / Math.Abs(entries.Values[k]), 1);
                }
            }
        }
    }
}
