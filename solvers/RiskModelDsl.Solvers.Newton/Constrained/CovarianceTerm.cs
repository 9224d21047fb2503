using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.Constrained;

/// <summary>
/// A term uᵀΣu or σ = √(uᵀΣu). Either has a gradient cΣu, and lies below its tangent plus ½c·dᵀΣd; for the norm c = 1/σ, because
/// √v ≤ (v + σ²)/2σ. Within a tiny radius of its kink a norm is replaced by that very parabola, whose slope is a subgradient at the kink.
/// </summary>
internal sealed class CovarianceTerm
{
    // Smaller, and the rounding of u spoils the slope; larger, and the parabola's distance from the norm spoils the gap.
    private const double KinkRadius = 2e-8;
    private const double ShiftedRadius = 1e-3;
    private const double SettledShift = 1e-12;
    private const int MostShifts = 30;
    private const double Cancellation = 1e-5;
    private const int FewFactors = 32;

    // Wide enough for the first model to leave the kink.
    private const double FirstRadius = 1e-2;

    // A point shorter than this is the origin.
    private const double LeastLength = 1e-12;

    // The share of the mean risk that gives a riskless point its scale, as in the certificate.
    private const double LeastRiskShare = 1e-3;

    // Below this share of the undiversified variance, uᵀΣu has lost half its digits.
    private const double NearKink = 1e-8;

    // Keeps 1/radius, and its square, finite where Σ is 0.
    private const double LeastRadius = 1e-100;

    private readonly Term term;
    private readonly SymmetricOperator given;
    private readonly double[] argument;
    private readonly double[] anchor;
    private readonly Matrix product;
    private readonly OperatorBlock? block;
    private readonly double meanSpread;
    private double[]? image;
    private double[]? shift;
    private int shifts;
    private double norm;
    private double anchorNorm;
    private double flattening;
    private double radius;
    private double radiusShare = FirstRadius;

    public CovarianceTerm(Term term)
    {
        this.term = term;
        given = term.Function is Norm function ? function.Operator : ((Quadratic)term.Function).Operator;
        Operator = given is FactorOperator factors && factors.FactorCount > Math.Max(FewFactors, term.Dimension / 2)
            ? Densified(factors)
            : given;
        (argument, product) = (new double[term.Dimension], new Matrix(1, term.Dimension));
        anchor = new double[IsNorm ? term.Dimension : 0];
        block = Operator is DenseOperator dense ? new OperatorBlock(dense, term.Start) : null;
        meanSpread = Vectors.Sum(Operator.RootDiagonal) / term.Dimension;
    }

    public SymmetricOperator Operator { get; }

    public int Start => term.Start;

    public bool IsNorm => term.Function is Norm;

    /// <summary>c, times the term's weight, at the point last evaluated, as is all below.</summary>
    public double Factor { get; private set; }

    /// <summary>Σu.</summary>
    public ReadOnlySpan<double> Product => product.Row(0);

    public double LeastSlope { get; private set; }

    /// <summary>Adds the term's gradient, and returns its value.</summary>
    public double Evaluate(ReadOnlySpan<double> x, Span<double> gradient)
    {
        Operator.Apply(term.Argument(x, argument), product.Row(0));
        double size = Vectors.SumOfMagnitudes(x) is var sum && sum < LeastLength ? 1 : sum;
        (double floor, double held) = (LeastRiskShare * meanSpread * size, Vectors.DotOfMagnitudes(Operator.RootDiagonal, x[Start..]));
        double undiversified = Vectors.DotOfMagnitudes(Operator.RootDiagonal, argument) + floor;
        double variance = Vectors.Dot(argument, Product);
        if (IsNorm)
        {
            norm = shift is null && variance > NearKink * undiversified * undiversified ? Math.Sqrt(variance) : NormFromRoot();
            radius = Math.Max(radiusShare * (held + floor), LeastRadius);
        }

        Factor = term.Weight * (IsNorm ? 1 / Math.Max(norm, radius) : 2);
        double lost = Math.Min(Cancellation * Factor * undiversified, IsNorm ? term.Weight : double.PositiveInfinity);
        LeastSlope = (held + (0.1 * floor)) / size * lost;
        Vectors.AddScaled(gradient.Slice(Start, term.Dimension), Factor, Product);
        return term.Weight * (!IsNorm ? variance : norm >= radius ? norm : 0.5 * (radius + (norm * norm / radius)));
    }

    /// <summary>The radius starts wide, since a narrow one would make the first model at the kink too stiff to leave it.</summary>
    public void NarrowKink() => radiusShare = shift is null ? Math.Max(0.03 * radiusShare, KinkRadius) : radiusShare;

    /// <summary>
    /// Near the kink, a step of the method of multipliers: the parabola is moved so that its slope at u = 0 is the subgradient found.
    /// A far wider parabola then holds u at 0, and rounding cannot spoil its slope. False if there is nothing to gain.
    /// </summary>
    public bool TryShiftKink(bool isSolved)
    {
        if (!IsNorm || shifts == MostShifts || (shift is null && (isSolved || radiusShare > KinkRadius || norm > 1000 * radius)))
        {
            return false;
        }

        NormFromRoot();
        double wide = radius * ShiftedRadius / radiusShare;
        double[] next = Vectors.Scaled(image, wide / Math.Max(norm, radius));
        if (shift is not null && isSolved && Enumerable.Range(0, next.Length).Max(i => Math.Abs(next[i] - shift[i])) < SettledShift * wide)
        {
            return false;
        }

        (shift, radiusShare, shifts) = (next, ShiftedRadius, shifts + 1);
        return true;
    }

    /// <summary>Adds the Hessian, which for a norm is c(Σ − θΣuuᵀΣ/σ²) with θ = 1. θ is at most 1 − damping, and 0 majorises.</summary>
    public void AddHessian(QuadraticModel model, double damping)
    {
        flattening = IsNorm && norm > radius && damping < 1 ? Math.Clamp(PredictedAlignment(), 0, 1 - damping) : 0;
        bool isFlattened = flattening > 0;
        if (IsNorm)
        {
            argument.CopyTo(anchor, 0);
            anchorNorm = Math.Max(norm, radius);
        }

        Vectors.AddScaled(model.Curvatures.AsSpan(Start, term.Dimension), Factor, Operator.Diagonal);
        if (Operator is FactorOperator factors)
        {
            model.AddDiagonal(factors.Specific, Start, Factor, isDetachable: !isFlattened);
            model.AddLowRank(factors.Factors, Start, Factor);
        }
        else if (Operator is DowndatedOperator signed)
        {
            model.AddDiagonal(signed.Whole.Specific, Start, Factor, isDetachable: false);
            model.AddLowRank(signed.Whole.Factors, Start, Factor);
            model.AddLowRank(signed.Removed.Factors, Start, -Factor);
        }
        else
        {
            model.Dense.Add((block!, Factor));
        }

        if (isFlattened)
        {
            model.AddLowRank(product, Start, -flattening * Factor / (norm * norm));
        }
    }

    /// <summary>Says which subgradient holds, if the point last evaluated is near the kink.</summary>
    public Solution WithDual(Solution solution)
    {
        if (!IsNorm || norm > 100 * radius)
        {
            return solution;
        }

        NormFromRoot();
        return solution.WithDual(term, Vectors.Scaled(image, 1 / Math.Max(norm, radius)));
    }

    // With nearly as many factors as variables, a step costs less on the matrix itself.
    private static DenseOperator Densified(FactorOperator factors)
    {
        var lower = new Matrix(factors.Dimension, factors.Dimension);
        factors.AddTo(lower, 0, 1);
        return new DenseOperator(lower);
    }

    // The last model's slope along u, as a share of the norm's own: the θ of a primal-dual Newton method. It tends to 1 at a smooth
    // minimum, and near a kink to the value at which the step lands on the kink rather than far beyond it.
    private double PredictedAlignment()
    {
        if (anchorNorm == 0)
        {
            return 1;
        }

        double along = Vectors.Dot(anchor, Product) / anchorNorm;
        return ((norm * norm) - (flattening * along * (along - anchorNorm))) / (anchorNorm * norm);
    }

    // ‖Gu‖ with Σ = GᵀG keeps the digits that uᵀΣu loses near a riskless mix.
    private double NormFromRoot()
    {
        FactorOperator root = given.AsFactors();
        image ??= new double[root.RootLength];
        root.ApplyRoot(argument, image);
        if (shift is not null)
        {
            Vectors.AddScaled(image, 1, shift);
        }

        root.ApplyRootTransposed(image, product.Row(0));
        return image.Length == 0 ? 0 : Math.Sqrt(Vectors.Dot(image, image));
    }
}
