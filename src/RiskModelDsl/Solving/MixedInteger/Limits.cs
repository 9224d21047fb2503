using System.Globalization;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solving;

/// <summary>Bounds that a convex program implies for its variables. A binary can only switch off a variable that has them.</summary>
internal sealed class Limits
{
    private const int Passes = 4;
    private const double Margin = 1e-6;

    // A bound this many times the size of the portfolio stands for no limit. As a big-M it would swamp a backend's tolerances.
    private const double Far = 1000;

    private readonly ConvexProgram program;

    private Limits(ConvexProgram program) => (this.program, Lower, Upper) = (program, [.. program.Lower], [.. program.Upper]);

    public double[] Lower { get; }

    public double[] Upper { get; }

    /// <summary>The size that was assumed where nothing implies a bound; null if all are implied.</summary>
    public double? Assumed { get; private set; }

    /// <summary>
    /// Reads what it can off the linear rows, and solves one convex program for each wanted bound that is still infinite.
    /// Bounds that are far beside the size of the portfolio count as infinite.
    /// </summary>
    public static Limits Of(ConvexProgram program, IEnumerable<int> wanted, SolveRun? run, double size = double.PositiveInfinity)
    {
        double[] far = Vectors.Filled(program.VariableCount, Far * size);
        foreach (int i in program.Integers)
        {
            far[i] = double.PositiveInfinity;
        }

        var limits = new Limits(new ConvexProgram(
            ConvexSum.Zero,
            [.. program.Lower.ToArray().Select((bound, i) => bound < -far[i] ? double.NegativeInfinity : bound)],
            [.. program.Upper.ToArray().Select((bound, i) => bound > far[i] ? double.PositiveInfinity : bound)],
            program.Rows));
        limits.Propagate();
        foreach ((int variable, int side) in run is null ? [] : wanted.SelectMany(variable => new[] { (variable, 1), (variable, -1) }))
        {
            double[] bounds = side > 0 ? limits.Upper : limits.Lower;
            if (double.IsInfinity(bounds[variable]) && !run!.IsOutOfTime)
            {
                bounds[variable] = limits.Furthest(variable, side, run);
                limits.Propagate();
            }
        }

        return limits;
    }

    public bool AreFinite(IEnumerable<int> variables) => variables.All(i => double.IsFinite(Lower[i]) && double.IsFinite(Upper[i]));

    /// <summary>The most that a linear form can be, by the limits of its variables, or by a row that is a multiple of it.</summary>
    public double Most(ConvexSum form)
    {
        SparseVector a = form.Linear;
        double most = Enumerable.Range(0, a.Count).Sum(k => a.Values[k] * (a.Values[k] > 0 ? Upper : Lower)[a.Indices[k]]);
        bool ReadsTheSame(Row row) => row.Body.IsLinear && row.Body.Linear.Indices.SequenceEqual(a.Indices);
        foreach (Row row in a.Count > 1 ? program.Rows.Where(ReadsTheSame) : [])
        {
            double factor = a.Values[0] / row.Body.Linear.Values[0];
            most = row.Body.Linear.Times(factor).Values.SequenceEqual(a.Values)
                ? Math.Min(most, factor * (factor > 0 ? row.Upper : row.Lower))
                : most;
        }

        // An exact backend adds decimals, and could find the form above a sum of doubles.
        return most + form.Constant == 0 ? 0 : Outward(most + form.Constant + (Margin * Margin * Math.Abs(most)), 1);
    }

    /// <summary>Puts ±size in place of each of these variables' infinite bounds.</summary>
    public Limits Assuming(IEnumerable<int> variables, double size)
    {
        foreach (int i in variables.Where(i => !AreFinite([i])))
        {
            (Lower[i], Upper[i], Assumed) =
                (double.IsFinite(Lower[i]) ? Lower[i] : -size, double.IsFinite(Upper[i]) ? Upper[i] : size, size);
        }

        return this;
    }

    /// <summary>The program with these limits in place of its far bounds, and of those of its integer variables.</summary>
    public ConvexProgram Narrowed(ConvexProgram wide)
    {
        double[] lower = [.. wide.Lower.ToArray().Select((bound, i) => program.Lower[i] == bound ? bound : Math.Max(Lower[i], bound))];
        double[] upper = [.. wide.Upper.ToArray().Select((bound, i) => program.Upper[i] == bound ? bound : Math.Min(Upper[i], bound))];
        foreach (int i in wide.Integers.Where(i => Math.Ceiling(Lower[i]) <= Math.Floor(Upper[i])))
        {
            (lower[i], upper[i]) = (Math.Ceiling(Lower[i]) + 0.0, Math.Floor(Upper[i]));
        }

        return wide.WithBounds(lower, upper);
    }

    // Rounded outward, so that no rounding or tolerance can cut off a portfolio, and to a short decimal, for exact backends.
    private static double Outward(double bound, int side) => double.Parse(
        (bound + (2 * side * Margin * Math.Abs(bound))).ToString("G7", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    // A limit need not be tight, so a point that is nearly certified will do, with a margin far above its residuals.
    private double Furthest(int variable, int side, SolveRun run)
    {
        Attempt attempt = (run with { Named = null }).Diagnostic.Solve(program.With(new ConvexSum(SparseVector.Unit(variable, -side))));
        if (attempt.Candidate is not { Certificate.Worst: < Margin, Solution.Point: var point })
        {
            return side * double.PositiveInfinity;
        }

        return Outward(point[variable] + (side * 100 * Margin * Vectors.SumOfMagnitudes(point)), side);
    }

    private void Propagate()
    {
        for (int pass = 0; pass < Passes; pass++)
        {
            foreach (Row row in program.Rows)
            {
                if (row.Body.IsLinear)
                {
                    Tighten(row.Body.Linear, row.Upper);
                    Tighten(row.Body.Linear.Times(-1), -row.Lower);
                }
                else if (row.Body is { Linear.Count: 0, Terms: [{ Function: AbsoluteSum sizes, ScaleVariable: null } term] })
                {
                    TightenSizes(term, sizes, row.Upper);
                }
            }
        }
    }

    // A cap on gross exposure or turnover is one on each of its parts.
    private void TightenSizes(Term term, AbsoluteSum sizes, double most)
    {
        for (int k = 0; k < term.Dimension; k++)
        {
            (int i, double center) = (term.Start + k, term.Center.IsEmpty ? 0 : term.Center[k]);
            double reach = most / (term.Weight * sizes.Costs[k]);
            if (double.IsFinite(reach))
            {
                (Lower[i], Upper[i]) = (Math.Max(Lower[i], Outward(center - reach, -1)), Math.Min(Upper[i], Outward(center + reach, 1)));
            }
        }
    }

    // From aᵀx ≤ most: each aᵢxᵢ is at most that, less the least that the others can add up to.
    private void Tighten(SparseVector a, double most)
    {
        double[] least = new double[a.Count];
        for (int k = 0; k < a.Count; k++)
        {
            least[k] = a.Values[k] * (a.Values[k] > 0 ? Lower : Upper)[a.Indices[k]];
        }

        (int endless, double total) = (least.Count(double.IsInfinity), least.Where(double.IsFinite).Sum());
        for (int k = 0; k < a.Count && double.IsFinite(most); k++)
        {
            if (endless == (double.IsFinite(least[k]) ? 0 : 1))
            {
                (int i, int side) = (a.Indices[k], Math.Sign(a.Values[k]));
                double bound = Outward((most - total + (double.IsFinite(least[k]) ? least[k] : 0)) / a.Values[k], side);
                (Lower[i], Upper[i]) = side > 0 ? (Lower[i], Math.Min(Upper[i], bound)) : (Math.Max(Lower[i], bound), Upper[i]);
            }
        }
    }
}
