using RiskModelDsl.Expressions;
using static System.FormattableString;

namespace RiskModelDsl.Studies;

/// <summary>Finds the value at which a figure of the result has a given number.</summary>
/// <param name="modelAt">The model at a value.</param>
/// <param name="figure">The figure of a result that has a portfolio; null where it is undefined.</param>
/// <param name="target">The number.</param>
/// <param name="name">What messages call the figure.</param>
/// <param name="cancellation">Stops the work.</param>
internal sealed class Seeker(
    Func<double, Model> modelAt, Func<Result, double?> figure, double target, string name, CancellationToken cancellation)
{
    // Shares of the figure's size. The search aims for the first, and a solver's tolerance may leave it as far off as the second.
    private const double Aim = 1e-10;
    private const double Accepted = 1e-6;

    // A bracket of this share of the first one is a point.
    private const double Collapsed = 1e-14;

    // Where the given values hold no bracket, each gap between them is tried in so many steps.
    private const int ScanSteps = 8;

    // Every third step at least halves the bracket, so this is enough to collapse it.
    private const int MostSteps = 150;

    private bool isUnbounded;

    /// <summary>The solve at the first crossing among the values or, at a value of NaN, the reason why there is none.</summary>
    public SweepPoint Run(double[] values)
    {
        Require.Finite(target, "seek");
        Require.That(values.Distinct().Count() > 1 && !values.Any(double.IsNaN), $"'seek' needs two different values to search between.");
        isUnbounded = values.Any(double.IsInfinity);
        Trial[] trials = Array.ConvertAll(values, Try);
        Trial[] Between(Trial from, Trial to) =>
            [from, .. Enumerable.Range(1, ScanSteps - 1).Select(k => At(double.Lerp(from.Place, to.Place, (double)k / ScanSteps)))];
        return Search(trials)
            ?? Search(trials = [.. trials.Zip(trials[1..], Between).SelectMany(gap => gap), trials[^1]])
            ?? Missed(trials);
    }

    private static string Spelt(Trial trial) => SweepPoint.Spelt(trial.Value);

    private static SweepPoint None(Status status, string message) => new(double.NaN, new Result(status, message));

    private SweepPoint? Search(Trial[] trials)
    {
        Trial[] known = Array.FindAll(trials, trial => double.IsFinite(trial.Miss));
        double size = target != 0 ? Math.Abs(target) : known.Select(trial => Math.Abs(trial.Miss)).DefaultIfEmpty().Max();
        for (int k = 0; k < known.Length; k++)
        {
            if (Math.Abs(known[k].Miss) <= Aim * size)
            {
                return new(known[k].Value, known[k].Result);
            }

            if (k > 0 && known[k - 1].Miss < 0 != known[k].Miss < 0)
            {
                return Narrow(known[k - 1], known[k], size);
            }
        }

        return null;
    }

    // The Illinois method: false position, in which an end that stays has its miss halved.
    private SweepPoint Narrow(Trial old, Trial last, double size)
    {
        (double pull, double first) = (old.Miss, Math.Abs(last.Place - old.Place));
        bool IsOpen() => Math.Abs(last.Miss) > Aim * size && Math.Abs(last.Place - old.Place) > Collapsed * first;
        for (int step = 1; step <= MostSteps && IsOpen(); step++)
        {
            Trial next = At(double.Lerp(last.Place, old.Place, step % 3 == 0 ? 0.5 : last.Miss / (last.Miss - pull)));
            if (!double.IsFinite(next.Miss))
            {
                return Undefined(next, "The search met a value with no answer");
            }

            (old, pull) = next.Miss < 0 == last.Miss < 0 ? (old, pull / 2) : (last, last.Miss);
            last = next;
        }

        (Trial best, Trial other) = Math.Abs(last.Miss) <= Math.Abs(old.Miss) ? (last, old) : (old, last);
        return Math.Abs(best.Miss) <= Accepted * size ? new(best.Value, best.Result) : None(
            Status.NoSolution,
            Invariant($"At {Spelt(best)}, {name} jumps between {best.Miss + target:G6} and {other.Miss + target:G6}, past {target:G6}."));
    }

    private SweepPoint Missed(Trial[] trials)
    {
        Trial[] known = [.. trials.Where(trial => double.IsFinite(trial.Miss)).OrderBy(trial => trial.Miss)];
        return known is [var least, ..] && known[^1] is var most
            ? None(
                Status.NoSolution,
                Invariant($"No value from {Spelt(trials[0])} to {Spelt(trials[^1])} was found at which {name} is {target:G6}. At the ")
                    + Invariant($"{known.Length} with an answer, it runs from {least.Miss + target:G6} (at {Spelt(least)}) ")
                    + Invariant($"to {most.Miss + target:G6} (at {Spelt(most)})."))
            : Undefined(trials[0], "No value has an answer");
    }

    private SweepPoint Undefined(Trial trial, string lead) => trial.Result.HasPortfolio
        ? None(Status.NoSolution, $"{lead}. At {Spelt(trial)}, {name} is undefined.")
        : None(trial.Result.Status, $"{lead}. At {Spelt(trial)}: {trial.Result.Message}");

    // With an infinite end, the search runs over v/(1 + |v|).
    private Trial At(double place) => Try(isUnbounded ? place / (1 - Math.Abs(place)) : place);

    private Trial Try(double value)
    {
        Result result = Sweeper.Solve([value], modelAt, new Steps(null, cancellation))[0].Result;
        double place = !isUnbounded ? value : double.IsInfinity(value) ? Math.Sign(value) : value / (1 + Math.Abs(value));
        return new(value, place, result, (result.HasPortfolio ? figure(result) - target : null) ?? double.NaN);
    }

    private sealed record Trial(double Value, double Place, Result Result, double Miss);
}
