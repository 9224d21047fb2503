using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Certificates;

/// <summary>
/// Weak duality for an integer program. With multipliers of the right signs, the Lagrangian of the coupling rows is at most the
/// objective wherever they hold. It is convex, so it lies above its tangent at the witness's point p plus Σ dᵢ(xᵢ − pᵢ)². That is a sum
/// over the disjunctions, and each is minimised exactly, over its pieces and whole numbers and with its own absolute values. This gives
/// the bound of their convex hulls, which for a switched square is the perspective bound (Frangioni and Gentile).
/// </summary>
internal sealed class Minorant
{
    private const double Rounding = 1e-14;

    // Toward a missing bound the tangent must be flat to the certificate's accuracy. What is left is charged over a generous distance.
    private const double Flat = 1e-8;
    private const double Reach = 100;

    private readonly Restriction restriction;
    private readonly Solution witness;
    private readonly StrongConvexity? convexity;
    private readonly double[] slopes;
    private readonly double[] magnitudes;
    private readonly double[] kinkPrices;
    private readonly double[] minima;
    private readonly double[] minimisers;
    private readonly double flatSlope;
    private readonly double reach;
    private double value;
    private double size;

    /// <param name="restriction">The choices that are bounded.</param>
    /// <param name="offered">The witness, whose vectors have the program's lengths.</param>
    /// <param name="slopeSizes">The size of each row's slopes, then that of the objective's.</param>
    public Minorant(Restriction restriction, Witness offered, double[] slopeSizes)
    {
        (this.restriction, witness) = (restriction, offered.Solution);
        (ConvexProgram program, Disjunction[] disjunctions) = (restriction.Form.Program, restriction.Form.Disjunctions);
        (slopes, magnitudes) = (new double[program.VariableCount], new double[program.VariableCount]);
        (minima, minimisers) = (new double[disjunctions.Length], new double[disjunctions.Length]);
        kinkPrices = new double[program.Rows.Count - Kink.InObjective];
        if (!offered.IsOfInfeasibility)
        {
            kinkPrices[0] = 1;
            Add(program.Objective, 1, 0);
            (convexity, flatSlope) = (offered.Convexity?.Program == program ? offered.Convexity : null, Flat * slopeSizes[^1]);
        }

        foreach (int r in restriction.Form.CouplingRows)
        {
            (Row row, double multiplier) = (program.Rows[r], witness.Multipliers[r]);
            if (multiplier != 0 && (multiplier > 0 ? row.Upper : row.Lower) is var bound && double.IsFinite(bound))
            {
                Add(row.Body, multiplier, bound);
                kinkPrices[r - Kink.InObjective] = multiplier;
                flatSlope = offered.IsOfInfeasibility ? Math.Max(flatSlope, Flat * Math.Abs(multiplier) * slopeSizes[r]) : flatSlope;
            }
        }

        reach = Reach * Math.Max(1, Vectors.SumOfMagnitudes(witness.Point));
        size += Vectors.DotOfMagnitudes(magnitudes, witness.Point) + Vectors.Sum(magnitudes);
        for (int j = 0; j < disjunctions.Length; j++)
        {
            (minima[j], minimisers[j]) = Minimum(j, -1, double.NegativeInfinity, double.PositiveInfinity);
            value += minima[j];
            size += Math.Abs(minima[j]) + (magnitudes[disjunctions[j].Lead] * Math.Abs(minimisers[j]));
        }

        Bound = double.IsFinite(value) && double.IsFinite(size) ? value - (Rounding * size) : double.NegativeInfinity;
    }

    /// <summary>The least value over the restriction, less its rounding; −∞ if the witness shows nothing.</summary>
    public double Bound { get; }

    /// <summary>Where a disjunction's lead is at the minimum.</summary>
    public double Minimiser(int disjunction) => minimisers[disjunction];

    /// <summary>The bound where one disjunction is kept to these pieces, and its lead to this range.</summary>
    public double BoundWithin(int disjunction, int pieces, double least, double most) =>
        Bound + ((Minimum(disjunction, pieces, least, most).Value - minima[disjunction]) * (1 - Rounding));

    private void Add(ConvexSum sum, double multiplier, double bound)
    {
        sum.Linear.AddTo(slopes, multiplier);
        sum.Linear.AddMagnitudesTo(magnitudes, Math.Abs(multiplier));
        value += multiplier * (sum.Constant + sum.Linear.Dot(witness.Point) - bound);
        size += Math.Abs(multiplier) * (Math.Abs(sum.Constant) + Math.Abs(bound));
        for (int k = 0; k < sum.Terms.Count; k++)
        {
            if (!restriction.Form.Absorbs(sum.Terms[k]))
            {
                AddTangent(sum.Terms[k], multiplier * sum.Terms[k].Weight);
            }
        }
    }

    private void AddTangent(Term term, double weight)
    {
        double[] x = witness.Point;
        ReadOnlySpan<double> u = term.Argument(x);
        (double height, double[] gradient) = Tangent(term, u);

        // A perspective is convex only where its scale is positive, and a term has no negative weight.
        height = term.Multiplier(x) > 0 && weight >= 0 ? height : double.NaN;
        value += weight * term.Multiplier(x) * height;
        size += Math.Abs(weight * term.Multiplier(x) * height);
        Vectors.AddScaled(slopes.AsSpan(term.Start, term.Dimension), weight, gradient);
        Vectors.AddMagnitudes(magnitudes.AsSpan(term.Start, term.Dimension), weight, gradient);
        if (term.ScaleVariable is int t)
        {
            double slope = weight * term.ScaleSlope(x, height, gradient);
            (slopes[t], magnitudes[t]) = (slopes[t] + slope, magnitudes[t] + Math.Abs(slope));
        }
    }

    // A kinked function lies above the linear function of any vector in its dual set.
    private (double Height, double[] Gradient) Tangent(Term term, ReadOnlySpan<double> u)
    {
        if (term.Function is KinkedFunction)
        {
            double[] subgradient = term.Function.SlopeAt(u, new Probe(witness.Point), witness.DualOf(term)).Gradient;
            return (Vectors.Dot(subgradient, u), subgradient);
        }

        double[] gradient = new double[term.Dimension];
        term.Function.Gradient(u, gradient);
        return (term.Function is Quadratic ? Vectors.Dot(gradient, u) / 2 : term.Function.Value(u), gradient);
    }

    private (double Value, double At) Minimum(int j, int pieces, double least, double most)
    {
        Disjunction disjunction = restriction.Form.Disjunctions[j];
        double from = witness.Point[disjunction.Lead];
        double modulus = convexity is null ? 0 : convexity.Moduli[disjunction.Lead];
        (double Value, double At) best = (double.PositiveInfinity, 0);
        for (int p = 0; p < disjunction.Pieces.Length; p++)
        {
            if (((pieces >> p) & 1) == 0 || !restriction.TryInterval(j, p, out double lower, out double upper)
                || (lower = double.MaxNative(lower, least)) > (upper = double.MinNative(upper, most)))
            {
                continue;
            }

            (double slope, double rise) = (slopes[disjunction.Lead], 0);
            foreach (Kink kink in disjunction.Kinks)
            {
                double steepness = kinkPrices[kink.Row - Kink.InObjective] * kink.SlopeOn(disjunction.Pieces[p]);
                (slope, rise) = (slope + steepness, rise + (steepness * (from - kink.Center)));
                rise -= Rounding * Math.Abs(steepness) * (1 + Math.Abs(from) + Math.Abs(kink.Center));
            }

            double vertex = slope == 0 ? from : from - (slope / (2 * modulus));
            double at = double.MinNative(double.MaxNative(disjunction.IsInteger ? Math.Round(vertex) : vertex, lower), upper);
            if (double.IsInfinity(at) && Math.Abs(slope) <= flatSlope)
            {
                at = Math.Clamp(from, lower, upper) - (Math.Sign(slope) * reach);
            }

            rise += (at - from) * (slope + (modulus * (at - from)));
            for (int k = 0; k < disjunction.Switches.Length; k++)
            {
                int i = disjunction.Switches[k];
                rise += slopes[i] * ((disjunction.Pieces[p].IsOn(k) ? 1 : 0) - witness.Point[i]);
            }

            if (!double.IsFinite(rise) || double.IsNaN(vertex))
            {
                return (double.NegativeInfinity, 0);
            }

            best = rise < best.Value ? (rise, at) : best;
        }

        return best;
    }
}
