using RiskModelDsl.Reductions;

namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>
/// Between iterations, rewrites the rows of the <see cref="TailWindow"/>s so that they hold the iterate's worst scenarios.
/// </summary>
internal sealed class ScenarioExchange(StandardForm form, InteriorState state)
{
    private readonly (TailWindow Window, ScenarioBlock Block)[] windows =
    [
        .. from window in form.Lowering.Subsets.OfType<TailWindow>()
           join block in form.Lowering.Blocks on window.Term.Origin equals block.Term.Origin
           select (window, block),
    ];

    /// <summary>True if a row changed. The state must then be evaluated again.</summary>
    public bool Run()
    {
        bool hasChanged = false;
        foreach ((TailWindow window, ScenarioBlock block) in windows)
        {
            ReadOnlySpan<int> slots = window.Follow(state.Iterate.Point);
            foreach (int slot in slots)
            {
                Link row = form.LinkOf(block.FirstRow + slot);
                row.Entries.Overwrite(window.ScenarioIn(slot), 1 / block.Unit);
                Center(row, block.FirstExcess + slot);
                hasChanged = true;
            }
        }

        return hasChanged;
    }

    // The excess e and the row's slack s = e + margin get the prices μ/e and μ/s, whose sum is kept, since it balances the cost of e.
    private void Center(Link row, int excess)
    {
        double[] point = state.Iterate.Point;
        Inequalities pairs = state.Inequalities;
        double margin = row.Entries.Dot(point) - point[excess];
        double mu = state.Residuals.Gap / state.Degree;
        double reach = mu / (pairs.PriceOn(excess) + pairs.PriceOn(row.Node));
        double lesser = reach + (2 * reach * reach / (double.Hypot(margin, 2 * reach) + Math.Abs(margin)));
        point[excess] = lesser + Math.Max(-margin, 0);
        pairs.Center(excess, point[excess], mu);
        pairs.Center(row.Node, lesser + Math.Max(margin, 0), mu);
    }
}
