using System.Runtime.CompilerServices;
using RiskModelDsl.Certificates;
using RiskModelDsl.Certification;
using RiskModelDsl.Compilation;
using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solving;

/// <summary>
/// Holds the compiled objective and rows against the definitions of their quantities. The KKT conditions prove a point optimal for the
/// program, and cannot see that it is not the model: a wrong objective, or a row that is too tight, leaves the weights feasible.
/// </summary>
internal static class DefinitionCheck
{
    // Two ways to one value differ by round-off. This leaves room for long sums, and is below any tolerance that a model is solved to.
    private const double Agreement = 1e-9;

    // The other points lie these multiples of the mean weight away: one near, where a wrong slope shows, and one across kinks and signs.
    private static readonly double[] Distances = [1e-2, 2];

    // A model is immutable, so the points away from its answer need to be tried once only.
    private static readonly ConditionalWeakTable<Goal, object?> Tried = [];

    /// <summary>The result, or a failure if the program that it speaks of is not the model.</summary>
    /// <param name="goal">The goal, of which each model has its own.</param>
    /// <param name="result">Any outcome.</param>
    /// <param name="last">The program that was compiled last, for an outcome with no answer.</param>
    public static Result Checked(Goal goal, Result result, Compiled? last)
    {
        bool restsOnProgram = result.Status is not (Status.Invalid or Status.Unsupported or Status.LimitReached);
        return (result.Candidate?.Compiled ?? (restsOnProgram ? last : null)) is { } compiled
            && Mismatch(goal, compiled, result.Candidate) is { } mismatch
            ? new Result(Status.Failed, $"{mismatch} This is a fault in RiskModelDsl, and not in the model.")
            : result;
    }

    private static string? Mismatch(Goal goal, Compiled compiled, PortfolioCandidate? candidate)
    {
        Problem problem = compiled.Problem;
        string? mismatch = candidate is null ? null : MismatchAt(compiled, candidate.Valuation, candidate.Probe);

        // Plain risk parity takes a few products with Σ, and states no quantity but the budget.
        if (problem is { Goal: RatioGoal, Mandate.HasFurtherRules: false } || Tried.TryGetValue(goal, out _))
        {
            return mismatch;
        }

        double[] centre = candidate?.Weights ?? Vectors.Filled(compiled.AssetCount, 1.0 / compiled.AssetCount);
        for (int k = 0; mismatch is null && k < Distances.Length; k++)
        {
            try
            {
                var probe = new Probe(Moved(compiled, centre, k));
                var at = new Valuation(problem.Scope, problem.Risk, probe.Point, probe) { Variables = candidate?.Valuation.Variables };
                mismatch = MismatchAt(compiled, at, probe);
            }
            catch (CallbackException)
            {
                // These are not the model's weights, so a user's function need not be defined there.
            }
        }

        if (mismatch is null && candidate is not null)
        {
            Tried.TryAdd(goal, null);
        }

        return mismatch;
    }

    // Within the bounds, since the lowering may rely on them. Multiples of the golden ratio spread evenly, with no pattern in the assets.
    private static double[] Moved(Compiled compiled, double[] centre, int probe)
    {
        const double GoldenRatio = 0.6180339887498949;
        double length = Vectors.SumOfMagnitudes(centre) is > 0 and var total ? total : 1;
        double[] weights = new double[centre.Length];
        ReadOnlySpan<double> lower = compiled.Program.Lower, upper = compiled.Program.Upper;
        for (int i = 0; i < weights.Length; i++)
        {
            (double turn, double sign) = ((i + 1) * (probe + 1) * GoldenRatio, compiled.Flips?[i] ?? 1);
            double move = Distances[probe] * length / weights.Length * ((2 * (turn - Math.Floor(turn))) - 1);

            // A move that a bound stops is turned round and halved, so that a weight on its bound is tried too.
            double moved = (sign * centre[i]) + move;
            moved = moved > lower[i] && moved < upper[i] ? moved : (sign * centre[i]) - (move / 2);
            weights[i] = sign * Math.Min(Math.Max(moved, lower[i]), upper[i]);
        }

        return weights;
    }

    private static string? MismatchAt(Compiled compiled, Valuation at, Probe tested)
    {
        bool isAllWeights = compiled.Flips is null && compiled.Program.VariableCount == compiled.AssetCount;
        double[] point = isAllWeights ? at.Weights : compiled.PointAt(at);

        // Outside the domain of a function, which is the bound of a helper variable, there is nothing to compare.
        // The helpers that are made from such a one are NaN, so each is looked at alone.
        ReadOnlySpan<double> lower = compiled.Program.Lower;
        for (int i = compiled.AssetCount; i < point.Length; i++)
        {
            if (point[i] < lower[i])
            {
                return null;
            }
        }

        if (ObjectiveMismatch(compiled, at, point, tested) is { } mismatch)
        {
            return mismatch;
        }

        (Rule? last, double[] values) = (null, []);
        for (int r = 0; r < compiled.Sources.Count; r++)
        {
            (RowSource source, Row row) = (compiled.Sources[r], compiled.Program.Rows[r]);
            if (source.IsEpigraph && row.Body.Value(point) is var held
                && !Agree(held, Math.Clamp(held, row.Lower, row.Upper), row.Body, point))
            {
                return $"'{row.Name}' was compiled wrongly: a helper variable cannot take the value that it stands for.";
            }

            if (source.Rule is not { Shape: Shape.Convex, Limit: var limit } rule)
            {
                continue;
            }

            (last, values) = (rule, ReferenceEquals(rule, last) ? values : limit.Value.Evaluate(at));
            (double value, double min, double max) = (values[source.Element], limit.MinOf(source.Element), limit.MaxOf(source.Element));

            // Each bound on an average has a row of its own, in which it is multiplied out.
            if (limit.Value is Average average
                ? !double.IsNaN(value)
                    && !States(row, (row.Lower, row.Upper), average.Held(at) * (value - (row.Upper == 0 ? max : min)), point)
                : !States(row, (min, max), value, point))
            {
                return FormattableString.Invariant(
                    $"The constraint '{rule.Name}' was compiled wrongly: where its value is {value:G9}, its row does not have that slack.");
            }
        }

        return null;
    }

    private static string? ObjectiveMismatch(Compiled compiled, Valuation at, double[] point, Probe tested)
    {
        ConvexSum objective = compiled.Program.Objective;
        double? stated = compiled.Problem.Goal switch
        {
            // A map that is not convex is no part of the program: each step of the search evaluates its definition.
            SumGoal { Expression: { Shape: Shape.Convex } expression } => expression.ValueAt(at),
            RatioGoal ratio => ratio.IsInverse ? at.Volatility : at.Risk,
            _ => null,
        };
        if (stated is not double defined)
        {
            return null;
        }

        // The probe remembers the product with Σ, which is the costly part.
        double value = tested.Point.AsSpan().SequenceEqual(point) ? compiled.ObjectiveAt(tested) : objective.Value(point);
        double wanted = compiled.IsSquared ? defined * Math.Abs(defined) : defined;
        return Agree(value, wanted, objective, point) ? null : FormattableString.Invariant(
            $"The objective was compiled wrongly: where its definition gives {defined:G9}, the program gives {Root(value):G9}.");

        double Root(double square) => compiled.IsSquared ? Math.Sqrt(square) : square;
    }

    // A row may have its constant moved and its sign turned, which leaves its two slacks as they are. Or it may bound the square root.
    private static bool States(Row row, (double Min, double Max) stated, double defined, double[] point)
    {
        double value = row.Body.Value(point);
        bool Same(double rowValue, double rowBound, double bound, int sign, int power = 1) => double.IsFinite(bound)
            ? Agree(rowValue, rowBound + (sign * (defined - bound)), row.Body, point, power, Math.Abs(bound) + Math.Abs(rowBound))
            : rowBound == sign * bound;

        return (Same(value, row.Lower, stated.Min, 1) && Same(value, row.Upper, stated.Max, 1))
            || (Same(value, row.Upper, stated.Min, -1) && Same(value, row.Lower, stated.Max, -1))
            || (row.Lower == stated.Min && Same(value * Math.Abs(value), row.Upper * Math.Abs(row.Upper), stated.Max, 1, power: 2));
    }

    private static bool Agree(double compiled, double defined, ConvexSum sum, double[] point, int power = 1, double bounds = 0)
    {
        if (!double.IsFinite(compiled) || !double.IsFinite(defined))
        {
            return !double.IsFinite(compiled) && !double.IsFinite(defined);
        }

        double difference = Math.Abs(compiled - defined) - (RoundOff.OfRow * bounds);
        return difference <= Agreement * Math.Abs(defined) || difference <= Agreement * Math.Pow(Size(sum, point), power);
    }

    // The size of the numbers that cancel in a value near 0.
    private static double Size(ConvexSum sum, double[] point)
    {
        double size = Math.Abs(sum.Constant) + sum.Linear.DotOfMagnitudes(point);
        foreach (Term term in sum.Terms)
        {
            double length = Vectors.SumOfMagnitudes(point.AsSpan(term.Start, term.Dimension)) + Vectors.SumOfMagnitudes(term.Center);
            double slope = new ConvexSum(term).SlopeSize() * (term.Function is Quadratic ? length : 1);
            size += Math.Abs(term.Value(point)) + (slope * length);
        }

        return size;
    }
}
