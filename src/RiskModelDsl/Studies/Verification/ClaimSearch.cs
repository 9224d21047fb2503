using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;
using RiskModelDsl.Numerics;
using static System.FormattableString;

namespace RiskModelDsl.Studies;

/// <summary>Solves a model on its own market and on nearby ones, and holds each answer against a claim.</summary>
internal static class ClaimSearch
{
    private const int MostSamples = 100_000;

    public static ClaimReport Run(Model model, Constraint claim, int samples, int seed, Steps steps)
    {
        Require.That(samples is >= 1 and <= MostSamples, $"'samples' must be from 1 to {MostSamples}, not {samples}.");
        Result own = model.Solve(steps.Cancellation);
        Require.That(own.Status != Status.Invalid, $"{own.Message}");
        Finding first = Judged(model, claim, own);
        if (first.Breach is not null)
        {
            return new($"On the model's own market, {first.Breach}") { Counterexample = model };
        }

        // Only the seeds are kept, since a market may be large.
        var seeds = new Random(seed);
        int[] seedOf = [.. Enumerable.Range(0, samples).Select(_ => seeds.Next())];
        Rebinding Drawn(int index) =>
            new(model.Scope, model.Market.Nearby(new Random(seedOf[index])), Vectors.Range(model.Market.Assets.Count));
        Finding[] found = steps.InChains<Finding>(samples, (index, _) =>
        {
            try
            {
                Rebinding rebinding = Drawn(index);
                Model nearby = model.Rebind(rebinding);
                return Judged(nearby, claim.Rebind(rebinding), nearby.Solve(steps.Cancellation));
            }
            catch (ModelException fault)
            {
                return new(null, fault.Message);
            }
        });

        (int broken, int at) = (found.Count(each => each.Breach is not null), Array.FindIndex(found, each => each.Breach is not null));
        string[] doubts = [.. found.Prepend(first).Select(each => each.Doubt).OfType<string>()];
        string verdict = broken > 0
            ? Invariant($"The claim fails on {broken} of {samples} nearby markets (seed {seed}). On the first, {found[at].Breach}")
            : Invariant($"The claim holds on {found.Count(each => each.Doubt is null)} of {samples} nearby markets (seed {seed}).");
        return new(verdict + (doubts.Length > 0 ? Invariant($" On {doubts.Length} it is undecided: {doubts[0]}") : ""))
        {
            Broken = broken,
            Undecided = doubts.Length,
            Counterexample = broken > 0 ? model.Rebind(Drawn(at)) : null,
        };
    }

    private static Finding Judged(Model model, Constraint claim, Result result)
    {
        Limit limit = claim.Resolve(new Resolver(model.Mandate.Context) { OnlyEvaluates = true });
        if (result.Valuation is not { } at)
        {
            return result.Status is Status.Infeasible or Status.Unbounded or Status.NoSolution
                ? new($"there is no portfolio ({Words.Of(result.Status)}). {result.Message}", null)
                : new(null, result.Message);
        }

        Residual residual = limit.Evaluate(at);
        return residual.Holds(Math.Max(model.Options.Tolerance, Verifier.UsualTolerance))
            ? new(null, null)
            : new(Invariant($"the answer breaks '{claim}': the value is {residual.Value:G6}, and the bound {residual.Bound:G6}."), null);
    }

    private sealed record Finding(string? Breach, string? Doubt);
}
