using RiskModelDsl.Expressions;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solving;

/// <summary>
/// Solves a surrogate whose objective has Gini's index, or entropy, of the tangents of the shares. As rows, Gini's would take one for each
/// pair of parts. Here the method of multipliers smooths the index to its <see cref="Envelope"/>, and each Newton step on that is a
/// quadratic program in the model's own variables.
/// </summary>
internal sealed class IndexRounds(int parts)
{
    private const int MostRounds = 60;

    // ρ over the number of parts. At 1 it pools the shares that differ by less than about the even one. It multiplies their round-off.
    private const double LeastPenalty = 3;
    private const double MostPenalty = 1e6;

    // ρ grows after a stage of so few rounds. New tangents bring new pools, which a lower ρ finds sooner.
    private const int EasyRounds = 3;
    private const double Growth = 3;
    private const double Relief = 100;

    // The multipliers move once Newton's error is this share of their move.
    private const double Forcing = 0.3;

    // A step's tangents are off by its square, so the rounds go to this share of that, and no further than the certificate can see.
    private const double ShareOfStep = 1e-3;
    private const double LeastError = 1e-11;

    // What is kept of the damping after a whole step and after a cut one, and the share of the longest move that tells nothing of it.
    private const double KeptAfterWhole = 0.1;
    private const double KeptAfterCut = 0.7;
    private const double SlightMove = 0.1;

    // The line search ends when the slope is this share of the first.
    private const double FlatShare = 0.05;
    private const int MostTrials = 30;

    private readonly double[] damping = new double[parts];
    private double penalty = LeastPenalty;

    /// <summary>λ, which ends as the index's subgradient at the last solution. The next surrogate starts from it.</summary>
    public double[] Multipliers { get; private set; } = new double[parts];

    /// <param name="from">The tangents.</param>
    /// <param name="surrogate">The surrogate without the index. Its objective is at most quadratic.</param>
    /// <param name="solve">Solves that program under another objective; null if it cannot.</param>
    public Solution? Solve(Linearisation from, ConvexProgram surrogate, Func<ConvexSum, Solution?> solve)
    {
        (ConcentrationIndex index, double[] first, Jacobian jacobian) = from.Index!;
        (double[] point, double[] shares, double size) = (from.At.Weights, first, Vectors.SumOfMagnitudes(from.At.Weights));
        Envelope At(double[] p) => Envelope.Of(index, p, Multipliers, penalty * parts);

        penalty = Math.Max(penalty / Relief, LeastPenalty);
        Solution? solution = null;
        for (int round = 0, stageBegan = 0; round < MostRounds; round++)
        {
            (Envelope here, double[] weights) = (At(shares), point[..jacobian.Columns]);
            Jacobian root = jacobian.Under(here.Damped(damping), i => surrogate.Lower[i] < weights[i] && weights[i] < surrogate.Upper[i]);
            solution = solve(surrogate.Objective.Plus(Model(jacobian.ApplyTransposed(here.Slopes), root, weights)));
            if (solution is null)
            {
                (Multipliers, penalty) = (new double[parts], LeastPenalty);
                return null;
            }

            double[] step = Minus(solution.Point[..weights.Length], weights), move = jacobian.Apply(step);
            double[] reached = Along(shares, 1, move), slopes = At(reached).Slopes, shift = Minus(slopes, Multipliers);
            double[] unforeseen = Minus(jacobian.ApplyTransposed(Minus(slopes, here.Slopes)), root.ApplyTransposed(root.Apply(step)));
            double error = size * Vectors.MaxMagnitude(unforeseen);
            double length = Math.Min(parts * Vectors.MaxMagnitude(Minus(reached, first)), 1);
            double goal = Math.Max(ShareOfStep * length * length, LeastError);

            // The first point need not meet the rules, so its step is whole.
            double fraction = error <= goal || round == 0 ? 1
                : Search(surrogate.Objective, point, solution.Point, t => Vectors.Dot(At(Along(shares, t, move)).Slopes, move));
            Learn(here, slopes, move, isWhole: fraction == 1);
            point = fraction == 1 ? solution.Point : Along(point, fraction, Minus(solution.Point, point));
            shares = Along(shares, fraction, move);
            if (fraction == 1 && error <= Math.Max(Forcing * size * Vectors.MaxMagnitude(jacobian.ApplyTransposed(shift)), goal))
            {
                Multipliers = slopes;
                if (Vectors.MaxMagnitude(shift) / penalty <= goal && error <= Math.Max(goal, ShareOfStep * length))
                {
                    break;
                }

                (penalty, stageBegan) = (round - stageBegan < EasyRounds ? Math.Min(Growth * penalty, MostPenalty) : penalty, round + 1);
            }
        }

        return solution;
    }

    // slopeᵀx + ½‖K(x − x̄)‖². The centre stays apart, since ρ would magnify the round-off of multiplying it out.
    private static ConvexSum Model(double[] slope, Jacobian root, double[] weights)
    {
        var squares = new GramSum(weights.Length);
        root.AddSquareTo(squares, 1);
        return new ConvexSum(SparseVector.FromDense(slope), [new Term(new Quadratic(squares.ForSolving()), 0.5, 0, weights)]);
    }

    // The slope along the step rises, and nearly in a line, so regula falsi finds its zero. The Illinois rule keeps both ends moving.
    private static double Search(ConvexSum rest, double[] from, double[] to, Func<double, double> indexSlope)
    {
        double[] step = Minus(to, from);
        (double atStart, double atEnd) = (Vectors.Dot(rest.Gradient(from), step), Vectors.Dot(rest.Gradient(to), step));
        double Slope(double t) => indexSlope(t) + atStart + (t * (atEnd - atStart));

        (double other, double otherSlope, double t, double slope) = (0, Slope(0), 1, Slope(1));
        double flat = -FlatShare * otherSlope;
        if (!(flat > 0 && slope > flat))
        {
            return 1;
        }

        for (int trial = 0; trial < MostTrials && Math.Abs(slope) > flat; trial++)
        {
            double next = t - (slope * (t - other) / (slope - otherSlope)), nextSlope = Slope(next);
            (other, otherSlope) = nextSlope * slope < 0 ? (t, slope) : (other, otherSlope / 2);
            (t, slope) = (next, nextSlope);
        }

        return t;
    }

    private static double[] Along(double[] from, double fraction, double[] step)
    {
        double[] point = new double[from.Length];
        Vectors.Combine(from, fraction, step, point);
        return point;
    }

    private static double[] Minus(double[] a, double[] b) => Along(a, -1, b);

    // A lone part has no curvature until it meets the next, so it would overshoot and cut the step short for all. It is damped by the
    // curvature that it met on its last move, and so is a pool's level.
    private void Learn(Envelope here, double[] slopes, double[] move, bool isWhole)
    {
        (double[] rise, double[] level) = (Minus(slopes, here.Slopes), [.. move]);
        foreach (Pool pool in here.Pools)
        {
            (double meanRise, double meanMove) = (pool.Mean(rise), pool.Mean(move));
            Array.ForEach(pool.Members, j => (rise[j], level[j]) = (meanRise, meanMove));
        }

        double slight = Math.Pow(SlightMove * Vectors.MaxMagnitude(level), 2) + double.Epsilon;
        for (int j = 0; j < parts; j++)
        {
            damping[j] = isWhole
                ? KeptAfterWhole * damping[j]
                : Math.Max(KeptAfterCut * damping[j], rise[j] * level[j] / ((level[j] * level[j]) + slight));
        }
    }
}
