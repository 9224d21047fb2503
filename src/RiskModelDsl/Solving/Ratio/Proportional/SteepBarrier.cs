using RiskModelDsl.Certification;
using RiskModelDsl.Compilation;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solving;

/// <summary>
/// Solves risk + barrier where constraints hold some variables so far below their budgets that their slopes (b/x)^q drown all others.
/// A backend can then get only the steepest right. So it is given one layer of slopes at a time, each scaled to 1, and the risk last.
/// </summary>
/// <param name="compiled">The program, whose objective is the risk and whose divisor gives the barrier.</param>
/// <param name="run">The way to the backend.</param>
internal sealed class SteepBarrier(Compiled compiled, SolveRun run)
{
    /// <summary>The logarithm of the largest slope that the certificate is given.</summary>
    public const double MostLogSlope = 600;

    // A backend spans this much between the barrier's slopes and the risk's.
    private static readonly double Span = Math.Log(1e5);

    // A force this far below another is lost in its rounding.
    private static readonly double Rounding = Math.Log(1e17);

    private readonly Remainder whole = new(compiled.Program, compiled.Divisor!.Barrier!, [], run);

    /// <summary>Solves at one weight of the barrier.</summary>
    /// <param name="logWeight">The logarithm of that weight.</param>
    /// <param name="certify">The certificate of the whole under a barrier, which alone judges the outcome.</param>
    /// <param name="start">A point to start from.</param>
    public Attempt Solve(double logWeight, Func<Term, Solution, Candidate> certify, double[]? start)
    {
        bool mayBeSteep = ((PowerBarrier)whole.Barrier.Function).Q > 1 || logWeight > Span / 2;
        Attempt? layered = mayBeSteep && Peel(logWeight) is { Layers.Length: > 0 } rest
            ? Finish(rest, logWeight, certify, null)
            : null;

        // Where the risk is lost in the rounding of the barrier, no backend could do better in one piece.
        return layered is { IsCertified: true } or { Status: Status.LimitReached, IsFinal: true }
            || (layered is { Candidate: not null } && whole.LogSlope + logWeight > Rounding)
            ? layered
            : Finish(whole, logWeight, certify, start).OrNearer(layered);
    }

    private Remainder? Peel(double logWeight)
    {
        Remainder? rest = whole;
        while (rest is not null && rest.LogSlope + logWeight > Span)
        {
            rest = rest.Next(logWeight);
        }

        return rest;
    }

    private Attempt Finish(Remainder rest, double logWeight, Func<Term, Solution, Candidate> certify, double[]? start)
    {
        double[] levels = Levels(rest.Layers, logWeight);
        Term barrier = Lowered(BarrierForm.Multiplied(whole.Barrier, logWeight), rest.Layers, levels, logWeight);

        // A barrier with no budgets left is 0, and a huge weight on it would only set the scale of the risk.
        return run.Solve(
            BarrierForm.Apply(rest.Program, compiled.IsSquared, BarrierForm.Multiplied(rest.Barrier, rest.HasBudgets ? logWeight : 0)),
            solution => certify(barrier, rest.Layers.Zip(levels).Reverse().Aggregate(solution, Priced)),
            start);
    }

    // Slopes may overflow. Then each layer is brought down, but only so far that the multipliers below it stay lost in its rounding.
    // No residual changes by more than that rounding.
    private static double[] Levels(Layer[] layers, double logWeight)
    {
        double[] levels = [.. layers.Select(layer => layer.LogSlope + logWeight)];
        (double below, double loweredBelow) = (Span, Span);
        for (int k = levels is [> MostLogSlope, ..] ? levels.Length - 1 : -1; k >= 0; k--)
        {
            double lowered = loweredBelow + Math.Min(levels[k] - below, Rounding);
            (below, loweredBelow) = layers[k].Rows.Length > 0 ? (levels[k], lowered) : (below, loweredBelow);
            levels[k] = lowered;
        }

        return levels;
    }

    private static Term Lowered(Term barrier, Layer[] layers, double[] levels, double logWeight)
    {
        var function = (PowerBarrier)barrier.Function;
        double[] budgets = [.. function.Budgets.Values];
        foreach ((Layer layer, double level) in layers.Zip(levels))
        {
            Array.ForEach(layer.Variables, i => budgets[i] *= Math.Exp((level - (layer.LogSlope + logWeight)) / function.Q));
        }

        return new Term(new PowerBarrier(Budgets.Of(budgets), function.Q), barrier.Weight, barrier.Start);
    }

    private Solution Priced(Solution solution, (Layer Layer, double Level) upper)
    {
        ConvexProgram program = compiled.Program;
        double price = BarrierForm.BarrierPrice(program, compiled.IsSquared, whole.Barrier, program.Objective.Value(solution.Point));
        double[] multipliers = [.. solution.Multipliers];
        foreach (int r in upper.Layer.Rows.Where(r => r < Math.Min(program.Rows.Count, multipliers.Length)))
        {
            multipliers[r] = upper.Layer.Solution.Multipliers[r] * Math.Exp(upper.Level) * price;
            foreach (Term term in program.Rows[r].Body.Terms)
            {
                solution = upper.Layer.Solution.DualOf(term) is { } dual ? solution.WithDual(term, dual) : solution;
            }
        }

        return solution with { Multipliers = multipliers };
    }
}
