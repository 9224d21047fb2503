using RiskModelDsl.Numerics;

namespace RiskModelDsl.Expressions;

/// <summary>A contribution is an exposure times a marginal risk. These are the parts of its derivative.</summary>
[Flags]
internal enum Through
{
    Exposures = 1,
    Marginals = 2,
    Both = Exposures | Marginals,
}

/// <summary>
/// One number for each part of a split, made from the parts' risk contributions C. Every non-convex quantity is built on one.
/// </summary>
/// <param name="Split">The parts.</param>
/// <param name="Form">How C is held against the budgets; null for the shares C/ΣC.</param>
/// <param name="Budgeting">The budgets, for a form that has them; null for budgets of 0.</param>
internal sealed record ShareMap(Split Split, ErrorForm? Form, Budgeting? Budgeting = null)
{
    private const long MostEntries = 25_000_000;

    // An exposure of 0 is taken at round-off, so that the slope of its target stays finite.
    private const double LeastExposure = 1e-14;

    /// <summary>Whether the mean is subtracted, which is the θ that least squares would choose.</summary>
    public bool IsCentred { get; init; }

    /// <summary>If set, the shares are those of the tracking error from these weights.</summary>
    public double[]? Benchmark { get; init; }

    public int Count => Split.Count;

    private bool IsOfVariance => Form is ErrorForm.Variance or ErrorForm.Pairwise;

    private bool IsRelative => Form is null or ErrorForm.Relative;

    private ShareMap WithinFunds => this with { Split = Split with { Funds = null }, Budgeting = Budgeting?.WithinFunds, Benchmark = null };

    /// <summary>Why the map cannot be differentiated here, or null if it can.</summary>
    /// <param name="scope">The market.</param>
    /// <param name="measure">R.</param>
    /// <param name="needsRows">Whether each row of the Jacobian is written out, even in a factor model.</param>
    public string? Obstacle(Scope scope, BoundRisk measure, bool needsRows) =>
        !IsOfVariance && Benchmark is null && !RiskCurvature.Exists(measure)
            ? "this risk measure has kinks, as cvar does. Its risk shares jump there, so they cannot be fitted or bounded. "
                + "Use 'fit: ratio' or 'fit: proportional', or another 'risk'"
        : Split.Funds is not null && Benchmark is null && !SeenThrough.Exists(measure)
            ? "a risk measure in code knows the funds' weights alone, so its risk cannot be split over what they hold"
        : (long)Count * Math.Max(scope.Assets.Count, Split.MemberNames.Count) > MostEntries && (needsRows || !IsInFactors(scope, measure))
            ? FormattableString.Invariant($"fitting {Count} risk shares of {scope.Assets.Count} assets needs a dense matrix of more than ")
                + FormattableString.Invariant($"{MostEntries} entries. Use 'fit: ratio', or budgets over groups")
        : null;

    /// <summary>The size of the numbers' sum at a typical portfolio, judged from the data alone.</summary>
    public double Unit(Scope scope, BoundRisk measure)
    {
        double unit = IsRelative ? 1
            : IsOfVariance ? Math.Pow(Vectors.Sum(scope.Market.Covariance.RootDiagonal) / scope.Assets.Count, 2)
            : measure.ToSum().SlopeSize();
        return unit > 0 ? unit : 1;
    }

    /// <summary>The size of their sum at these weights.</summary>
    public double UnitAt(Valuation at) => IsRelative ? 1 : Math.Abs(Total(at));

    public double[] Value(Valuation at)
    {
        at = Active(at);
        if (Split.Funds is not null)
        {
            return WithinFunds.Value(SeenThrough.At(at));
        }

        double[] g = Split.Contributions(at.Weights, Gradient(at));
        double total = Form is null ? Vectors.Sum(g) : Total(at);
        double[]? targets = Targets(at);
        for (int j = 0; j < g.Length; j++)
        {
            double target = targets?[j] ?? 0;
            g[j] = Form switch
            {
                null or ErrorForm.Relative => (g[j] / total) - target,
                ErrorForm.PerBudget => g[j] / target,
                _ => g[j] - (target * total),
            };
        }

        System.Numerics.Tensors.TensorPrimitives.Subtract<double>(g, IsCentred ? Vectors.Sum(g) / g.Length : 0, g);
        return g;
    }

    /// <summary>One row for each part. The total risk counts among the marginals.</summary>
    /// <param name="at">The weights.</param>
    /// <param name="through">Which parts of the derivative.</param>
    /// <param name="sketch">Factors that may stand in for the covariance, where nearly the right slopes will do.</param>
    public Jacobian Jacobian(Valuation at, Through through = Through.Both, FactorOperator? sketch = null)
    {
        at = Active(at);
        if (Split.Funds is { } funds)
        {
            Jacobian within = WithinFunds.Jacobian(SeenThrough.At(at), through);
            var mapped = new Matrix(Count, at.Weights.Length);
            for (int j = 0; j < Count; j++)
            {
                LinearMap.Apply(funds.Funds, [.. within.Row(j)]).CopyTo(mapped.Row(j));
            }

            return new DenseJacobian(mapped);
        }

        Jacobian rows = ContributionSlopes(at, through, sketch);
        double[] contributions = Split.Contributions(at.Weights, Gradient(at));
        double total = Form is null ? Vectors.Sum(contributions) : Total(at);
        double[]? targets = Targets(at);
        double[]? pulls = IsRelative ? Vectors.Scaled(contributions, 1 / total) : Form == ErrorForm.PerBudget ? null : targets;
        if (pulls is not null && through.HasFlag(Through.Marginals))
        {
            rows.AddOuter(Vectors.Scaled(pulls, IsOfVariance ? -2 : -1), Form is null ? rows.ColumnSums() : Gradient(at));
        }

        if (IsRelative || Form == ErrorForm.PerBudget)
        {
            rows.ScaleRows(IsRelative ? Vectors.Filled(Count, 1 / total) : Array.ConvertAll(targets!, target => 1 / target));
        }

        if (Budgeting is { Q: not 1 } && through.HasFlag(Through.Exposures))
        {
            SubtractTargetSlopes(rows, targets!, at);
        }

        if (IsCentred)
        {
            rows.AddOuter(Vectors.Filled(Count, -1.0 / Count), rows.ColumnSums());
        }

        return rows;
    }

    private bool IsInFactors(Scope scope, BoundRisk measure) =>
        Split.IsOverAssets && FactorJacobian.Suits(IsOfVariance ? scope.Market.Covariance : (measure.Function as Programs.Norm)?.Operator);

    private Valuation Active(Valuation at) => Benchmark is null
        ? at
        : new(at.Scope, BoundRisk.Volatility(at.Scope.Market), [.. at.Weights.Zip(Benchmark, (weight, held) => weight - held)]);

    private double[] Gradient(Valuation at) => IsOfVariance ? at.Covariances : at.MarginalRisks;

    private double Total(Valuation at) => IsOfVariance ? Vectors.Dot(at.Weights, at.Covariances) : at.Risk;

    private double[]? Targets(Valuation at) => Form == ErrorForm.Pairwise ? null : Budgeting?.Targets(at.Weights);

    // With exposures Px and marginals Q∇R, a member's contribution has the slope (Q∇R)ₖ Pₖ + (Px)ₖ QₖH.
    private Jacobian ContributionSlopes(Valuation at, Through through, FactorOperator? sketch)
    {
        (double[] exposures, double[] marginals) = (Split.Exposures(at.Weights), Split.Marginals(Gradient(at)));
        RiskCurvature? curvature = !through.HasFlag(Through.Marginals) ? null
            : IsOfVariance ? RiskCurvature.OfHalfVariance(at)
            : RiskCurvature.Of(at);
        bool isSketched = sketch is not null && Split.IsOverAssets && curvature?.Matrix == at.Scope.Market.Covariance;
        if (isSketched || IsInFactors(at.Scope, at.Measure))
        {
            curvature = isSketched ? curvature! with { Matrix = sketch! } : curvature;
            return FactorJacobian.OfContributions(exposures, through.HasFlag(Through.Exposures) ? marginals : null, curvature);
        }

        var rows = new Matrix(Count, at.Weights.Length);
        double[] held = new double[rows.Columns];
        for (int j = 0; j < Count; j++)
        {
            LongWork.ThrowIfStopped();
            ReadOnlySpan<int> members = Split.Members is null ? [j] : Split.Members[j];
            if (Split.IsOverAssets)
            {
                curvature?.Column(j, exposures[j], rows.Row(j));
            }
            else if (curvature is not null)
            {
                Array.Clear(held);
                AddMembers(held, members, exposures, Split.Factors?.PseudoInverse);
                curvature.Apply(held, rows.Row(j));
            }

            AddMembers(rows.Row(j), through.HasFlag(Through.Exposures) ? members : [], marginals, Split.Factors?.Loadings);
        }

        return new DenseJacobian(rows);
    }

    private static void AddMembers(Span<double> sum, ReadOnlySpan<int> members, double[] sizes, Matrix? factorRows)
    {
        foreach (int k in members)
        {
            if (factorRows is null)
            {
                sum[k] += sizes[k];
            }
            else
            {
                Vectors.AddScaled(sum, sizes[k], factorRows.Row(k));
            }
        }
    }

    // The targets s ∝ b (e/b)^(1−q) have the slopes (1 − q) sⱼ (∇ln eⱼ − Σ s ∇ln e).
    private void SubtractTargetSlopes(Jacobian rows, double[] targets, Valuation at)
    {
        double[] exposures = Budgeting!.Exposures(at.Weights);
        double[] mean = new double[rows.Columns];
        for (int j = 0; j < Count; j++)
        {
            double slope = (1 - Budgeting.Q) * targets[j] / Math.Max(exposures[j], LeastExposure);
            SparseVector exposure = Budgeting.ExposureRow(j);
            rows.AddToRow(j, -slope, exposure);
            exposure.AddTo(mean, slope);
        }

        rows.AddOuter(targets, mean);
    }
}
