using RiskModelDsl.Modeling;

namespace RiskModelDsl;

/// <summary>
/// The vocabulary of objectives and constraints, meant for <c>using static</c>. x are the weights, Σ the covariance, and μ the expected
/// returns net of the risk-free rate, all for a year.
/// </summary>
public static class Quantities
{
    /// <summary>Σx. Bounding it replaces the default, Σx = 1.</summary>
    public static Quantity Budget { get; } = new(new BudgetAtom());

    /// <summary>Lifts the default constraint Σx = 1.</summary>
    public static Constraint FreeBudget { get; } = Budget.Between(double.NegativeInfinity, double.PositiveInfinity);

    /// <summary>Each weight by itself, to be bounded: the model file's <c>box</c>.</summary>
    public static Box EachWeight { get; } = new(null);

    /// <summary>μᵀx.</summary>
    public static Quantity ExpectedReturn { get; } = new(new ExpectedReturnAtom());

    /// <summary>xᵀΣx.</summary>
    public static Quantity Variance { get; } = new(new VarianceAtom());

    /// <summary>σ(x) = √(xᵀΣx).</summary>
    public static Quantity Volatility { get; } = new(new VolatilityAtom(null));

    /// <summary>R(x), by the model's risk measure.</summary>
    public static Quantity Risk { get; } = new(new RiskAtom());

    /// <summary>Σx².</summary>
    public static Quantity SumOfSquares { get; } = new(new SumOfSquaresAtom());

    /// <summary>Σ|x|.</summary>
    public static Quantity GrossExposure { get; } = new(new TurnoverAtom(null, 1));

    /// <summary>The total weight of these assets and groups: the model file's <c>group</c>. An asset counts once.</summary>
    public static Quantity Weight(params IEnumerable<string> of) => new(new WeightAtom(Names(of, "group")));

    /// <summary>aᵀx.</summary>
    public static Quantity Linear(ModelVector coefficients) => new(new CoefficientsAtom(coefficients));

    /// <summary>(Aᵀx)ⱼ for the loadings A, summed over these factors and groups of factors.</summary>
    public static Quantity FactorExposure(params IEnumerable<string> of) => new(new FactorExposureAtom(Names(of, "factor_exposure")));

    /// <summary>Σ costsᵢ |xᵢ − fromᵢ|. Costs default to 1.</summary>
    public static Quantity Turnover(ModelVector from, ModelVector? costs = null) => new(new TurnoverAtom(from, costs ?? 1));

    /// <summary>σ(x − from).</summary>
    public static Quantity TrackingError(ModelVector from) => new(new VolatilityAtom(from));

    /// <summary>−Σ bᵢ log_q(xᵢ/bᵢ) over bᵢ > 0, with q = (1 − α)/2 and log_q t = (t^(1−q) − 1)/(1 − q).</summary>
    /// <param name="budgets">b: equal by default, and rescaled to sum to 1.</param>
    /// <param name="alpha">α ≤ 1; −1 gives the plain logarithm.</param>
    public static Quantity Barrier(ModelVector? budgets = null, double alpha = -1) =>
        new(new BarrierAtom(budgets ?? ModelVector.Equal, (1 - alpha) / 2, IsDivergence: false));

    /// <summary>−Σ b ln(x/b), from the reference b (equal by default).</summary>
    public static Quantity KullbackLeibler(ModelVector? from = null) => QDivergence(1, from);

    /// <summary>Σ x ln(x/b), from the reference b (equal by default). An asset with b = 0 is not held.</summary>
    public static Quantity ReverseKullbackLeibler(ModelVector? from = null) => new(new ReverseKlAtom(from ?? ModelVector.Equal));

    /// <summary>½ Σ(√b − √x)², from the reference b (equal by default).</summary>
    public static Quantity Hellinger(ModelVector? from = null) => new(new HellingerAtom(from ?? ModelVector.Equal));

    /// <summary>−Σ b log_q(x/b) with q ≥ 0, from the reference b (equal by default).</summary>
    public static Quantity QDivergence(double q, ModelVector? from = null) =>
        new(new BarrierAtom(from ?? ModelVector.Equal, q, IsDivergence: true));

    /// <summary>4/(1 − α²) Σ b (1 − (x/b)^((1+α)/2)) for any real α, from the reference b. At −1 and 1 it is KL and reverse KL.</summary>
    public static Quantity Amari(double alpha, ModelVector? from = null) =>
        alpha == 1 ? ReverseKullbackLeibler(from) : new(new AmariAtom(from ?? ModelVector.Equal, alpha));

    /// <summary>How far the risk contributions are from the budgets. It is not convex, so the answer is a local optimum.</summary>
    /// <param name="budgets">Equal by default. They are rescaled to sum to 1, except over factors.</param>
    /// <param name="over">What the budgets are for.</param>
    /// <param name="form">The differences.</param>
    /// <param name="norm">How they are added up.</param>
    /// <param name="threshold">δ of <see cref="ErrorNorm.Huber"/>, in the units of the differences.</param>
    public static Quantity BudgetError(
        ModelVector? budgets = null,
        Over over = Over.Assets,
        ErrorForm form = ErrorForm.Relative,
        ErrorNorm norm = ErrorNorm.L2,
        double threshold = 0.01) =>
        new(new BudgetErrorAtom(budgets ?? ModelVector.Equal, over, form, norm, threshold));

    /// <summary>RC/R of these assets, groups or factors together. It is not convex, so the answer is a local optimum.</summary>
    public static Quantity RiskShare(params IEnumerable<string> of) => new(new RiskShareAtom(Names(of, "risk_share")));

    /// <summary>
    /// The number of non-zero weights among these assets and groups, or among all if none is named. It needs an integer backend.
    /// </summary>
    public static Quantity Cardinality(params IEnumerable<string> of) =>
        new(new CardinalityAtom(of.ToArray() is [_, ..] names ? names : null));

    /// <summary>Each weight is 0, or at least this large in size. It needs an integer backend.</summary>
    public static Constraint MinPosition(double size) => new MinPositionConstraint(size);

    /// <summary>A smooth convex quantity of your own. Its derivatives are checked against finite differences.</summary>
    /// <param name="name">What messages call it.</param>
    /// <param name="value">Its value at the weights; NaN or +∞ outside its domain, which must include positive weights.</param>
    /// <param name="gradient">Its gradient.</param>
    /// <param name="hessian">Its Hessian; differences of the gradient if null.</param>
    public static Quantity Smooth(
        string name, Func<double[], double> value, Func<double[], double[]> gradient, Func<double[], double[,]>? hessian = null) =>
        new(new UserAtom(new SmoothUserFunction(name, value, gradient, hessian, IsHomogeneous: false)));

    /// <summary>A convex quantity Σ fᵢ(xᵢ) of your own. Its derivatives are checked against finite differences.</summary>
    /// <param name="name">What messages call it.</param>
    /// <param name="value">fᵢ, from the asset's index and its weight.</param>
    /// <param name="slope">Its first derivative.</param>
    /// <param name="curvature">Its second derivative; differences of the slope if null.</param>
    /// <param name="nonNegative">Whether the fᵢ end at 0, so that no weight may be negative.</param>
    public static Quantity Separable(
        string name,
        Func<int, double, double> value,
        Func<int, double, double> slope,
        Func<int, double, double>? curvature = null,
        bool nonNegative = false) =>
        new(new UserAtom(new SeparableUserFunction(name, value, slope, curvature, nonNegative)));

    internal static string[] Names(IEnumerable<string> names, string user) =>
        names.ToArray() is [_, ..] all ? all : throw new ModelException($"'{user}' needs at least one name under 'of'.");
}
