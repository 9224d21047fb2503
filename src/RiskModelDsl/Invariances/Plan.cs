using RiskModelDsl.Modeling;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Invariances;

/// <summary>The trials of one invariance. Each market is made when its turn comes, since n of them at once would take n³ numbers.</summary>
/// <param name="Invariance">What is tested.</param>
/// <param name="Changes">The changes to try; none if the invariance is not applicable.</param>
/// <param name="Summary">What the changes have in common, as the subject of a sentence; or why there are none.</param>
internal sealed record Plan(Invariance Invariance, Func<Change>[] Changes, string Summary)
{
    private const int MostMixes = 4;
    private const int MostLevered = 6;
    private const double LeverageFactor = 2;

    public static Plan For(Invariance invariance, Result result)
    {
        if (!result.HasPortfolio)
        {
            return new(invariance, [], $"The model has no portfolio to compare with ({Words.Of(result.Status)}).");
        }

        (Model model, double[] weights) = (result.Model!, result.Valuation!.Weights);
        return invariance switch
        {
            Invariance.Permutation => Permutations(model),
            Invariance.Units => OtherUnits(model),
            Invariance.Duplication => Duplicates(model),
            Invariance.Polico => Mixes(model, weights),
            _ => Leverages(model, weights),
        };
    }

    private static Plan Permutations(Model model)
    {
        int n = model.Market.Assets.Count;
        if (n == 1)
        {
            return new(Invariance.Permutation, [], "One asset has no other order.");
        }

        int[] reversed = [.. Enumerable.Range(0, n).Reverse()];
        int[] interleaved = [.. Enumerable.Range(0, n).OrderBy(asset => (asset + 1) % 2)];
        return new(
            Invariance.Permutation,
            [() => new Reordering(model, reversed, "in reverse order"), () => new Reordering(model, interleaved, "even ones first")],
            "Listing the assets in another order");
    }

    private static Plan OtherUnits(Model model) => new Survey(model).UserFunctions is [var name, ..]
        ? new(Invariance.Units, [], $"'{name}' is given as code, which cannot be told of other units.")
        : new(
            Invariance.Units,
            [() => new Rescaling(model, 1e4, "in percent"), () => new Rescaling(model, 1.0 / 256, "divided by 16")],
            "Giving returns in other units");

    private static Plan Duplicates(Model model) => new(
        Invariance.Duplication,
        [.. model.Market.Assets.Select((_, asset) => (Func<Change>)(() => new Addition(model, SparseVector.Unit(asset))))],
        "Listing an asset twice");

    // A mix of assets from different groups, or on different sides, would belong to neither. The assets that are held matter most.
    private static Plan Mixes(Model model, double[] weights)
    {
        var survey = new Survey(model);
        int[][] mixes = [.. BySize(weights)
            .GroupBy(survey.KindOf)
            .SelectMany(alike => alike.Chunk(3))
            .Where(members => members.Length > 1)
            .OrderByDescending(members => Math.Abs(weights[members[0]]))
            .Take(MostMixes)];
        return new(
            Invariance.Polico,
            [.. mixes.Select(members => (Func<Change>)(() => new Addition(model, Uneven(members))))],
            mixes.Length > 0 ? "Adding a mix of assets"
            : weights.Length == 1 ? "One asset makes no mix."
            : "No two assets have the same groups, side and named limits, so a mix of them would have none that fit.");
    }

    // In parts of 1, 2 and 3. An even mix of alike assets is the answer itself to many models, and would move nothing.
    private static SparseVector Uneven(int[] members) => new(
        [.. members.Order()], [.. members.Select((_, k) => 2.0 * (k + 1) / (members.Length * (members.Length + 1)))]);

    private static Plan Leverages(Model model, double[] weights)
    {
        string[] limits = [.. model.Mandate.Where(rule => rule.Kind == RuleKind.Further).Select(rule => $"'{rule.Name}'")];
        return limits.Length > 0
            ? new(Invariance.Leverage, [], $"Levering changes an asset's unit, and so the meaning of {Spelling.List(limits, 3)}.")
            : new(
                Invariance.Leverage,
                [.. BySize(weights).Take(MostLevered).Select(asset => (Func<Change>)(() => new Levering(model, asset, LeverageFactor)))],
                "Levering an asset");
    }

    private static IEnumerable<int> BySize(double[] weights) =>
        Enumerable.Range(0, weights.Length).OrderByDescending(asset => Math.Abs(weights[asset]));
}
