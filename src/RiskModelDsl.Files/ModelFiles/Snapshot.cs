using System.Text;
using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;

namespace RiskModelDsl.Files.ModelFiles;

/// <summary>The text of a model file that stands alone. It is read back before it is given out, so it never says something else.</summary>
internal static class Snapshot
{
    // Reading may change a last digit, as when the risk-free rate is subtracted, or a spelling. That soon comes to rest.
    private const int MostRewrites = 4;

    /// <exception cref="ModelException">A part of the model, which is named, has no form in a file.</exception>
    public static string Of(Model model)
    {
        CheckFormulas(model.State);
        (string text, Model copy) = Written(model, []);

        // Some assets that were chosen after an estimate have another one than their own table gives, so the estimate is written.
        HashSet<Market> estimates = [.. MarketsOf(model).Zip(MarketsOf(copy))
            .Where(pair => MarketText.Difference(pair.First, pair.Second, withTable: true) is not null).Select(pair => pair.First)];
        (text, copy) = estimates.Count == 0 ? (text, copy) : Written(model, estimates);
        foreach ((Market market, Market read) in MarketsOf(model).Zip(MarketsOf(copy)))
        {
            if (MarketText.Difference(market, read, !estimates.Contains(market)) is { } part)
            {
                throw new ModelException($"The model cannot be saved: no keys of a model file give the same {part} as its market has.");
            }
        }

        if (model.Scope.Attributes.Find(own => (own.Classes is null) != ((copy.Scope.Symbol(own.Name) as AttributeColumn)?.Classes is null))
            is { } numbered)
        {
            throw new ModelException($"The model cannot be saved: a file would take the labels of '{numbered.Name}' for numbers.");
        }

        for (int round = 0; round < MostRewrites && Block.Of(ModelKeys.Of(copy.State, _ => true)) != text; round++)
        {
            (text, copy) = Written(copy, []);
        }

        return text;
    }

    private static IEnumerable<Market> MarketsOf(Model model) => model.Scope.Markets.Select(each => each.Value).Prepend(model.Market);

    private static (string Text, Model Copy) Written(Model model, HashSet<Market> estimates)
    {
        string text = Block.Of(ModelKeys.Of(model.State, market => !estimates.Contains(market)));
        Require.That(
            Encoding.UTF8.GetByteCount(text) <= DataFiles.MostModelBytes,
            $"The model cannot be saved: with its data it passes the limit of {DataFiles.MostModelBytes / 1_000_000} MB.");
        try
        {
            return (text, ModelDocument.Parse(text, "").Model);
        }
        catch (ModelException error)
        {
            throw new ModelException($"The model cannot be saved, because its file would be refused. {error.Message}", error);
        }
    }

    private static void CheckFormulas(ModelState model)
    {
        Formula[] rules = [.. model.Constraints.Select(each => each.Formula).Append(model.Objective.Quantity?.Formula).OfType<Formula>()];
        if (rules.Concat(model.Scope.Definitions.Select(each => each.Formula)).SelectMany(formula => formula.Parts()).OfType<Code>()
            .FirstOrDefault() is { } code)
        {
            throw ModelKeys.Callback(code.Function.Name);
        }

        // In code a word stays a word, but in text a name of the user's hides it.
        if (rules.SelectMany(formula => formula.Parts()).OfType<Call>()
            .FirstOrDefault(call =>
                call.Children.All(child => child is null) && model.Scope.Symbol(call.Word.Name) is not null) is { } hidden)
        {
            throw new ModelException(
                $"The model cannot be saved: in a file, your own name would hide the word '{hidden.Word.Name}'. Rename it.");
        }
    }
}
