using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;

namespace RiskModelDsl;

/// <summary>
/// The vocabulary of objectives and constraints, meant for <c>using static</c>. x are the weights, Σ the covariance, and μ the expected
/// returns net of the risk-free rate, all for a year.
/// </summary>
public static partial class Quantities
{
    /// <summary>Σx. Bounding it replaces the default, Σx = 1.</summary>
    public static Quantity Budget { get; } = Of(PortfolioWords.Budget);

    /// <summary>Lifts the default constraint Σx = 1.</summary>
    public static Constraint FreeBudget { get; } = Budget.Between(double.NegativeInfinity, double.PositiveInfinity);

    /// <summary>Each weight by itself, to be bounded: the model file's <c>box</c>.</summary>
    public static Box EachWeight { get; } = new(null);

    /// <summary>μᵀx.</summary>
    public static Quantity ExpectedReturn { get; } = Of(PortfolioWords.ExpectedReturn);

    /// <summary>xᵀΣx.</summary>
    public static Quantity Variance { get; } = Of(RiskWords.Variance);

    /// <summary>σ(x) = √(xᵀΣx).</summary>
    public static Quantity Volatility { get; } = Of(RiskWords.Volatility);

    /// <summary>R(x), by the model's risk measure.</summary>
    public static Quantity Risk { get; } = Of(RiskWords.Risk);

    /// <summary>Σx².</summary>
    public static Quantity SumOfSquares { get; } = Of(PortfolioWords.SumOfSquares);

    /// <summary>Σ|x|.</summary>
    public static Quantity GrossExposure { get; } = Of(PortfolioWords.GrossExposure);

    /// <summary>The total weight of these assets and groups: the model file's <c>group</c>. An asset counts once.</summary>
    public static Quantity Weight(params IEnumerable<string> of) => Of(PortfolioWords.Weight, Items.Of(Names(of, "group")));

    /// <summary>aᵀx.</summary>
    public static Quantity Linear(ModelVector coefficients) => Of(PortfolioWords.Linear, Given(coefficients));

    /// <summary>(Aᵀx)ⱼ for the loadings A, summed over these factors and groups of factors.</summary>
    public static Quantity FactorExposure(params IEnumerable<string> of) =>
        Of(PortfolioWords.FactorExposure, Items.Of(Names(of, "factor_exposure")));

    /// <summary>Σ costsᵢ |xᵢ − fromᵢ|. Costs default to 1.</summary>
    public static Quantity Turnover(ModelVector from, ModelVector? costs = null) => Of(PortfolioWords.Turnover, Given(from), Given(costs));

    /// <summary>σ(x − from).</summary>
    public static Quantity TrackingError(ModelVector from) => Of(RiskWords.TrackingError, Given(from));

    /// <summary>−Σ bᵢ log_q(xᵢ/bᵢ) over bᵢ > 0, with q = (1 − α)/2 and log_q t = (t^(1−q) − 1)/(1 − q).</summary>
    /// <param name="budgets">b: equal by default, and rescaled to sum to 1.</param>
    /// <param name="alpha">α ≤ 1; −1 gives the plain logarithm.</param>
    public static Quantity Barrier(ModelVector? budgets = null, double alpha = -1) =>
        Of(BarrierWords.Barrier, Given(budgets), null, new Literal(QLogBarrier.Checked((1 - alpha) / 2, "barrier")));

    /// <summary>−Σ b ln(x/b), from the reference b (equal by default).</summary>
    public static Quantity KullbackLeibler(ModelVector? from = null) => Divergence("kl", from);

    /// <summary>Σ x ln(x/b), from the reference b (equal by default). An asset with b = 0 is not held.</summary>
    public static Quantity ReverseKullbackLeibler(ModelVector? from = null) => Divergence("reverse_kl", from);

    /// <summary>½ Σ(√b − √x)², from the reference b (equal by default).</summary>
    public static Quantity Hellinger(ModelVector? from = null) => Divergence("hellinger", from);

    /// <summary>−Σ b log_q(x/b) with q ≥ 0, from the reference b (equal by default).</summary>
    public static Quantity QDivergence(double q, ModelVector? from = null) =>
        Divergence("q", from, q: QLogBarrier.Checked(q, "q divergence"));

    /// <summary>4/(1 − α²) Σ b (1 − (x/b)^((1+α)/2)) for any real α, from the reference b. At −1 and 1 it is KL and reverse KL.</summary>
    public static Quantity Amari(double alpha, ModelVector? from = null) =>
        Divergence("amari", from, alpha: AmariDivergence.Checked(alpha));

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
        Of(
            ShareWords.BudgetError,
            Given(budgets),
            Chosen(over, "over"),
            Chosen(form, "form"),
            Chosen(norm, "norm"),
            Require.Positive(threshold, "threshold") is var level && norm == ErrorNorm.Huber ? new Literal(level) : null);

    /// <summary>RC/R of these assets, groups or factors together. It is not convex, so the answer is a local optimum.</summary>
    public static Quantity RiskShare(params IEnumerable<string> of) => Of(ShareWords.RiskShare, Items.Of(Names(of, "risk_share")));

    /// <summary>
    /// The number of non-zero weights among these assets and groups, or among all if none is named. It needs an integer backend.
    /// </summary>
    public static Quantity Cardinality(params IEnumerable<string> of) =>
        Of(IntegerWords.Cardinality, of.ToArray() is [_, ..] names ? Items.Of(names) : null);

    /// <summary>Each weight is 0, or at least this large in size. It needs an integer backend.</summary>
    public static Constraint MinPosition(double size) => new MinPositionConstraint(size);

    /// <summary>A smooth convex quantity of your own. Its derivatives are checked against finite differences.</summary>
    /// <param name="name">What messages call it.</param>
    /// <param name="value">Its value at the weights; NaN or +∞ outside its domain, which must include positive weights.</param>
    /// <param name="gradient">Its gradient.</param>
    /// <param name="hessian">Its Hessian; differences of the gradient if null.</param>
    public static Quantity Smooth(
        string name, Func<double[], double> value, Func<double[], double[]> gradient, Func<double[], double[,]>? hessian = null) =>
        new(new Code(new SmoothUserFunction(name, value, gradient, hessian, IsHomogeneous: false)));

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
        new(new Code(new SeparableUserFunction(name, value, slope, curvature, nonNegative)));

    internal static string[] Names(IEnumerable<string> names, string user) =>
        names.ToArray() is [_, ..] all ? all : throw new ModelException($"'{user}' needs at least one name under 'of'.");

    private static Quantity Of(Word word, params Formula?[] arguments) => new(new Call(word, arguments));

    private static Data? Given(ModelVector? vector) => vector is null ? null : new Data(vector);

    private static Name Chosen<TEnum>(TEnum choice, string what)
        where TEnum : struct, Enum
    {
        Require.Defined(choice, what);
        return new Name(Words.Of(choice));
    }

    private static Quantity Divergence(string kind, ModelVector? from, double? q = null, double? alpha = null) => Of(
        BarrierWords.AnyDivergence, new Name(kind), Given(from), q is null ? null : new Literal(q.Value),
        alpha is null ? null : new Literal(alpha.Value));
}
