using RiskModelDsl.Modeling;

namespace RiskModelDsl.Mistakes;

/// <summary>Looks over a model, once, for signs that it is not what the user meant, and adds what it finds to each result.</summary>
internal sealed class Review
{
    private readonly ModelState model;
    private readonly Statements said;
    private readonly Slip[] slips;
    private readonly string[] warnings;
    private readonly bool watchesAnswers;

    public Review(ModelState model)
    {
        this.model = model;
        said = new Statements(model);

        // A model that was carried over to another market was not written by the user, and its original has been reviewed.
        slips = model.IsCarriedOver ? [] : [.. AsWritten(), .. MeaningSlips.CurrentWithoutHoldings(said)];
        warnings = Array.ConvertAll(slips, Worded);
        watchesAnswers = PeriodSlips.MayShowInAnswer(model, said) || RisklessSlips.MayShowInAnswer(model.Market);
    }

    /// <summary>Those that need no answer.</summary>
    public IReadOnlyList<string> Warnings => warnings;

    /// <summary>Those that hold for a backtest as a whole, which has holdings.</summary>
    public IEnumerable<string> WarningsOfBacktest(double cost) => AsWritten().Concat(UnitSlips.InBacktestCost(cost)).Select(Worded);

    /// <summary>The result with the warnings, and with any likely cause of a refusal in its message.</summary>
    public Result AddTo(Result result)
    {
        if (slips.Length == 0 && !watchesAnswers)
        {
            return result;
        }

        Slip[] shown = [.. PeriodSlips.InAnswer(model, said, result), .. RisklessSlips.InAnswer(model, said, result)];
        string[] causes =
            [.. slips.Where(slip => slip.Explains(result)).Select(slip => slip.Cause!).Distinct(), .. RisklessSlips.Causes(model, result)];
        result = result with { Warnings = [.. result.Warnings, .. warnings, .. shown.Select(Worded)] };
        return causes.Length == 0 ? result : result with { Message = string.Join(' ', [result.Message, .. causes]) };
    }

    private IEnumerable<Slip> AsWritten() =>
    [
        .. StalePrices.In(model.Market),
        .. RisklessSlips.ShrunkCash(model.Market),
        .. UnitSlips.In(model, said),
        .. PeriodSlips.In(model, said),
        .. MeaningSlips.In(model, said),
    ];

    private string Worded(Slip slip) => slip.Place is { } place && model.Locator is { } locate ? locate(place, slip.Text) : slip.Text;
}
