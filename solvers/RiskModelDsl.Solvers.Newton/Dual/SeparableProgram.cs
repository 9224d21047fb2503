using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;
using RiskModelDsl.Solvers.Constrained;

namespace RiskModelDsl.Solvers.Dual;

/// <summary>
/// A program whose variables meet only in its rows, in their exposures to a few factors, and in one shared variable. Once those have
/// prices, each variable has a problem of its own, with an answer in closed form.
/// </summary>
internal sealed class SeparableProgram
{
    // Each step factorises a matrix with an unknown for each factor and for each row that binds.
    private const int MostRows = 1000;

    // Every term costs a pass over all the variables, and every kink one for each other kink.
    private const int MostTerms = 64;
    private const int MostKinks = 4;

    private SeparableProgram(ConvexProgram program)
    {
        (Source, Ties) = (program, TiesOf(program));
        Largest = Ties is null ? LargestRows.Find(program) : null;
        Length = Largest?.Offsets.Length ?? program.VariableCount;
        (Lower, Upper) = ([.. program.Lower[..Length]], [.. program.Upper[..Length]]);
        Largest?.Retire(Lower);
        Largest?.Retire(Upper);
    }

    public ConvexProgram Source { get; }

    /// <summary>The number of variables, without the helpers of the sum of the largest if they come last.</summary>
    public int Length { get; }

    public double[] Lower { get; }

    public double[] Upper { get; }

    /// <summary>The rows that are neither ties nor those of the sum of the largest, then the objective.</summary>
    public List<PricedSum> Sums { get; } = [];

    /// <summary>The index that each of those rows has in the source.</summary>
    public List<int> Rows { get; } = [];

    public PricedSum Objective => Sums[^1];

    public List<Shape> Shapes { get; } = [];

    /// <summary>Each U. It reads the leading variables.</summary>
    public List<Matrix> Blocks { get; } = [];

    public LargestRows? Largest { get; }

    /// <summary>In a ratio, the bounds that move with its scale, which is the last variable.</summary>
    public Ties? Ties { get; }

    /// <summary>The most variables to which one term gives curvature.</summary>
    public int Curved => Sums.SelectMany(sum => sum.Parts).Where(part => part.Shape.Power != Shape.Kink)
        .Max(part => Length - part.Costs.AsSpan().Count(0.0));

    /// <summary>The number of the others: cash, the slacks of soft rules, and the helpers of formulas.</summary>
    public int Flat => Source.VariableCount - Curved - (Largest is null ? 0 : Source.Rows.Count - Rows.Count);

    /// <summary>Null if the program has another form, or neither market impact nor factors with specific risk.</summary>
    public static SeparableProgram? Read(ConvexProgram program)
    {
        (int terms, bool isCurved) = (0, false);
        foreach (Term term in program.Terms)
        {
            if (double.IsNaN(PowerOf(term)) || ++terms > MostTerms)
            {
                return null;
            }

            isCurved |= term.Function is WeightedPowers || FactorsOf(term) is { FactorCount: > 0, HasSpecific: true };
        }

        return isCurved && program.Integers.Count == 0 && new SeparableProgram(program) is var read && read.TryRead() ? read : null;
    }

    private static double PowerOf(Term term) => term.Function switch
    {
        AbsoluteSum => Shape.Kink,
        _ when term.ScaleVariable is not null => double.NaN,
        WeightedPowers { Power: Shape.Impact } => Shape.Impact,
        PowerBarrier { Q: 1 } when term.Center.IsEmpty => Shape.Logarithm,
        _ => FactorsOf(term) is null ? double.NaN : Shape.Square,
    };

    private static FactorOperator? FactorsOf(Term term) =>
        term.Start == 0 && ((term.Function as Quadratic)?.Operator ?? (term.Function as Norm)?.Operator) is { } sigma
            ? sigma as FactorOperator ?? sigma.LowRank
            : null;

    // Every bound and every kink must be proportional to the last variable, and something must tie a variable to it.
    private static Ties? TiesOf(ConvexProgram program)
    {
        int last = program.VariableCount - 1;
        bool Scales(Term term) => term.Start + term.Dimension <= last && PowerOf(term) switch
        {
            Shape.Kink => term.ScaleVariable == last || (term.ScaleVariable is null && term.Center.IsEmpty),
            var power => power != Shape.Impact,
        };

        return Ties.OfCone(program) is { } ties && program.Terms.All(Scales)
            && (program.Terms.Any(term => term.ScaleVariable == last) || Enumerable.Range(0, program.Rows.Count).Any(ties.Covers))
            ? ties
            : null;
    }

    private bool TryRead()
    {
        for (int r = 0; r < Source.Rows.Count; r++)
        {
            if (Largest?.Covers(r) != true && Ties?.Covers(r) != true)
            {
                Rows.Add(r);
                if (Rows.Count > MostRows || !TryAdd(Source.Rows[r].Body, Source.Rows[r].Lower, Source.Rows[r].Upper))
                {
                    return false;
                }
            }
        }

        return Shapes.TrueForAll(shape => shape.Power != Shape.Logarithm)
            && TryAdd(Source.Objective, double.NegativeInfinity, double.PositiveInfinity)
            && Largest is not { Taken: 0 }
            && Shapes.Count(shape => shape.Power == Shape.Kink) <= MostKinks
            && Shapes.Count(shape => shape.Power is Shape.Impact or Shape.Logarithm) <= 1;
    }

    // A norm must stand alone, so that its square can take its place.
    private bool TryAdd(ConvexSum body, double lower, double upper)
    {
        (SparseVector linear, double largest) = (body.Linear, 0);
        if (Largest?.TryTakeFrom(ref linear, out largest) == false || (largest > 0 && double.IsFinite(lower)))
        {
            return false;
        }

        var sum = new PricedSum(linear, lower, upper) { Largest = largest };
        Sums.Add(sum);
        foreach (Term term in body.Terms)
        {
            if (Largest?.IsReadBy(term) == true || (term.ScaleVariable is not null && Ties is null)
                || (term.Function is Norm && (body.Terms.Count > 1 || body.Linear.Count > 0 || !(upper > 0))))
            {
                return false;
            }

            Add(term, sum);
        }

        return true;
    }

    private void Add(Term term, PricedSum sum)
    {
        double weight = term.Function is Norm ? sum.Square(term) : term.Weight;
        (double[] center, double power) = (Spread(term, term.Center, 1), PowerOf(term));
        if (Shapes.Find(known => known.Power == power && known.Center.AsSpan().SequenceEqual(center)) is not { } shape)
        {
            Shapes.Add(shape = new Shape(power, center));
        }

        ReadOnlySpan<double> costs = term.Function switch
        {
            AbsoluteSum kinks => kinks.Costs,
            WeightedPowers powers => powers.Costs.ToArray(),
            PowerBarrier barrier => barrier.Budgets.Values,
            _ => FactorsOf(term)!.Specific,
        };
        sum.Parts.Add(new Part(term, shape, Spread(term, costs, weight)));
        if (FactorsOf(term) is { FactorCount: > 0, Factors: var factors })
        {
            if (!Blocks.Contains(factors))
            {
                Blocks.Add(factors);
            }

            double[] exposures = new double[factors.Rows];
            Kernels.Multiply(factors, center, exposures);
            sum.Risks.Add(new FactorRisk(Blocks.IndexOf(factors), weight, exposures));
        }
    }

    private double[] Spread(Term term, ReadOnlySpan<double> values, double factor)
    {
        double[] all = new double[Length];
        Vectors.Scale(values, factor, all.AsSpan(term.Start));
        return all;
    }
}
