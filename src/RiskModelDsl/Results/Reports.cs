namespace RiskModelDsl;

/// <summary>One asset's part in a portfolio. What is undefined is null.</summary>
public sealed record AssetReport
{
    internal AssetReport(string name) => Name = name;

    /// <summary>The asset's name.</summary>
    public string Name { get; }

    /// <summary>xᵢ.</summary>
    public double Weight { get; internal init; }

    /// <summary>∂R/∂xᵢ; at a kink, the subgradient that the solution's multipliers give.</summary>
    public double MarginalRisk { get; internal init; }

    /// <summary>xᵢ ∂R/∂xᵢ. The contributions add up to R.</summary>
    public double RiskContribution { get; internal init; }

    /// <summary>The contribution over R.</summary>
    public double? RiskShare { get; internal init; }

    /// <summary>xᵢ(Σx)ᵢ / xᵀΣx.</summary>
    public double? VolatilityShare { get; internal init; }

    /// <summary>xᵢμᵢ / μᵀx.</summary>
    public double? ReturnShare { get; internal init; }

    /// <summary>The marginal risk × μᵀx/R: the expected return at which this weight would be optimal.</summary>
    public double? ImpliedReturn { get; internal init; }

    /// <summary>μᵢ, net of the risk-free rate. Under views it is the posterior.</summary>
    public double? ExpectedReturn { get; internal init; }

    /// <summary>Under views, the expected return before them, net of the risk-free rate.</summary>
    public double? PriorReturn { get; internal init; }

    /// <summary>The name of the asset's cluster, if the model has clusters.</summary>
    public string? Cluster { get; internal init; }

    /// <summary>The weight less the benchmark's, where that is given as weights.</summary>
    public double? ActiveWeight { get; internal init; }

    /// <summary>The asset's share in the tracking error from those weights.</summary>
    public double? ActiveRiskShare { get; internal init; }
}

/// <summary>One group's part in a portfolio.</summary>
public sealed record GroupReport
{
    internal GroupReport(string name, double weight, double? riskShare) => (Name, Weight, RiskShare) = (name, weight, riskShare);

    /// <summary>The group's name.</summary>
    public string Name { get; }

    /// <summary>The members' total weight; for a group of factors, their total exposure.</summary>
    public double Weight { get; }

    /// <summary>The members' total risk share.</summary>
    public double? RiskShare { get; }
}

/// <summary>One factor's part in a portfolio, for the loadings A.</summary>
public sealed record FactorReport
{
    internal FactorReport(string name, double exposure, double marginalRisk, double? riskShare) =>
        (Name, Exposure, MarginalRisk, RiskShare) = (name, exposure, marginalRisk, riskShare);

    /// <summary>The factor's name.</summary>
    public string Name { get; }

    /// <summary>(Aᵀx)ⱼ.</summary>
    public double Exposure { get; }

    /// <summary>(A⁺∇R)ⱼ.</summary>
    public double MarginalRisk { get; }

    /// <summary>The exposure times the marginal risk.</summary>
    public double RiskContribution => (Exposure * MarginalRisk) + 0.0;

    /// <summary>The contribution over R.</summary>
    public double? RiskShare { get; }
}

/// <summary>How a portfolio stands to one constraint.</summary>
public sealed record ConstraintReport
{
    internal ConstraintReport(string name, double value, bool binding, double? shadowPrice) =>
        (Name, Value, Binding, ShadowPrice) = (name, value, binding, Figure.Of(shadowPrice));

    /// <summary>The name that the user gave, or one made from the quantity.</summary>
    public string Name { get; }

    /// <summary>What is bounded; for a vector, the element that is nearest its bound or furthest past it.</summary>
    public double Value { get; }

    /// <summary>The constraint as it was written.</summary>
    public string Rule { get; internal init; } = "";

    /// <summary>The lower bound; null if there is none, or if the elements differ in it.</summary>
    public double? Min { get; internal init; }

    /// <summary>The upper bound; null if there is none, or if the elements differ in it.</summary>
    public double? Max { get; internal init; }

    /// <summary>How far the value lies outside its bounds, in its own units; for a vector, the sum over the elements.</summary>
    public double Violation { get; internal init; }

    /// <summary>
    /// How far the value may move before it passes a bound; negative if it has. For a vector, the least over the elements.
    /// </summary>
    public double? Headroom =>
        Elements.Count > 0 ? Elements.Min(element => element.Headroom) : ElementReport.RoomOf(Value, Min, Max, Binding);

    /// <summary>For a constraint on a vector, a report for each element; else none.</summary>
    public IReadOnlyList<ElementReport> Elements { get; internal init; } = [];

    /// <summary>Whether the value is at a bound.</summary>
    public bool Binding { get; }

    /// <summary>
    /// The change of the objective per unit rise of the bound that binds; for a vector, of all its binding bounds together.
    /// Null where it is not a finite number, as for an integer or a soft constraint, or a divergence bounded by 0.
    /// </summary>
    public double? ShadowPrice { get; }
}

/// <summary>One of the constraints that cannot all hold.</summary>
public sealed record Clash
{
    internal Clash(string name, double? relaxation) => (Name, Relaxation) = (name, Figure.Of(relaxation));

    /// <summary>The constraint's name.</summary>
    public string Name { get; }

    /// <summary>How far its bound alone would have to give way, in its own units; null if no such move is enough.</summary>
    public double? Relaxation { get; }

    /// <summary>
    /// True if after the <see cref="Relaxation"/> some portfolio meets every constraint of the model. False if it only ends this clash,
    /// and another remains. Null if there is no relaxation, or if neither was shown, as may be beside integer or non-convex constraints.
    /// </summary>
    public bool? MakesFeasible { get; internal init; }

    /// <summary>For a constraint on a vector, the elements that take part in the clash.</summary>
    public IReadOnlyList<string> Elements { get; internal init; } = [];
}

/// <summary>Who did the solving, and at what cost.</summary>
public sealed record SolverReport
{
    internal SolverReport(string backend, int iterations, double seconds, IReadOnlyList<double> trace, IReadOnlyList<string> notes) =>
        (Backend, Iterations, Seconds, Trace, Notes) = (backend, iterations, seconds, trace, notes);

    /// <summary>The backend that found the answer, or that last tried.</summary>
    public string Backend { get; }

    /// <summary>The backend's iterations, over all the programs that it was given.</summary>
    public int Iterations { get; }

    /// <summary>The time of the whole solve, with compilation and the certificate.</summary>
    public double Seconds { get; }

    /// <summary>Each iteration's residual, if <see cref="SolverOptions.Trace"/> asked for it.</summary>
    public IReadOnlyList<double> Trace { get; internal init; }

    /// <summary>What else happened, such as a hand-over from one backend to another.</summary>
    public IReadOnlyList<string> Notes { get; }
}
