using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.Budgeting;

/// <summary>
/// A program that asks for risk budgets and nothing else. With R(y) = c√(yᵀΣy) + lᵀy and a power barrier B, it minimises
/// yᵀΣy + wB, or R + wB, or ρ² + wB subject to R ≤ ρ. All three have their solution on the ray where ∇R is proportional to
/// (b/y)^q, so a backend only finds that ray, and this class gives it the length that the program asks for.
/// </summary>
internal sealed class BudgetProgram
{
    private const string Scope = "it takes only risk budgets on volatility or on a standard-deviation measure";

    private readonly ConvexProgram program;
    private readonly Term barrierTerm;
    private readonly Term riskTerm;

    private BudgetProgram(ConvexProgram program, Term barrierTerm, Term riskTerm)
    {
        this.program = program;
        this.barrierTerm = barrierTerm;
        this.riskTerm = riskTerm;
    }

    private PowerBarrier Barrier => (PowerBarrier)barrierTerm.Function;

    private SymmetricOperator Covariance => riskTerm.Function is Norm norm ? norm.Operator : ((Quadratic)riskTerm.Function).Operator;

    private bool IsVolatility => Linear.Count == 0 || Linear.Indices[0] >= Count;

    private int Count => barrierTerm.Dimension;

    private bool HasRiskRow => program.Rows.Count == 1;

    private SparseVector Linear => HasRiskRow ? program.Rows[0].Body.Linear : program.Objective.Linear;

    /// <summary>The program's parts, or null if it is of another kind.</summary>
    public static BudgetProgram? Read(ConvexProgram program)
    {
        (Term? barrier, Term? other) = program.Objective.Terms switch
        {
            [var only] => (only, null),
            [{ Function: PowerBarrier } first, var second] => (first, second),
            [var first, var second] => (second, first),
            _ => ((Term?)null, (Term?)null),
        };
        if (program.Integers.Count > 0 || program.Rows.Count > 1 || barrier?.Function is not PowerBarrier function)
        {
            return null;
        }

        Term? risk = program.Rows.Count == 0 ? RiskInObjective(program, other) : RiskInRow(program, other);
        int count = program.VariableCount - program.Rows.Count;
        return risk is not null && IsPlain(barrier, 0, count) && IsPlain(risk, 0, count) && BoundsFormCone(program, function)
            ? new BudgetProgram(program, barrier, risk)
            : null;
    }

    /// <summary>For a program that was not refused.</summary>
    public static BudgetProgram Of(ConvexProgram program) =>
        Read(program) ?? throw new ArgumentException($"The backend refuses this program: {Refusal(program)}.", nameof(program));

    /// <summary>Why a backend for budget programs cannot take this one; null if it can.</summary>
    public static string? Refusal(ConvexProgram program) =>
        Read(program) is not null ? null
        : program.Integers.Count > 0 ? "it takes no integer variables"
        : program.Rows.Any(row => row.Body.IsLinear) ? $"{Scope}, with no binding constraint"
        : Scope;

    /// <summary>Finds the ray with the given method, and returns the program's solution on it.</summary>
    public Solution Solve(SolveSettings settings, IterationGuard guard, RayMethod method)
    {
        // Variables that are fixed at 0 are left out.
        int[]? kept = Vectors.Min(program.Upper[..Count]) == 0 ? [.. Enumerable.Range(0, Count).Where(i => program.Upper[i] > 0)] : null;
        BudgetEquation equation = Equation(kept);
        double[]? start = settings.Start?.Length >= Count ? Kept(settings.Start, kept) : null;
        Ray ray = equation.HasRisklessBudget()
            ? new Ray(StopReason.Unbounded, Vectors.Filled(equation.Count, 1), 0)
            : method(equation, start, settings.Tolerance, guard);

        double length = ray.Reason == StopReason.Unbounded ? 1 : Length(equation, ray);
        double[] point = ray.Point;
        Vectors.Scale(point, length);
        if (kept is not null || HasRiskRow)
        {
            point = new double[program.VariableCount];
            new SparseVector(kept ?? Vectors.Range(Count), ray.Point).AddTo(point, 1);
        }

        double[] multipliers = [];
        if (HasRiskRow)
        {
            point[Count] = riskTerm.Weight * length * double.MaxNumber(ray.Risk, 0) / -Linear.Values[^1];
            multipliers = [2 * RadiusCurvature() * point[Count] / -Linear.Values[^1]];
        }

        Solution solution = guard.Finish(ray.Reason, point, multipliers);
        return ray.Message is null ? solution : solution with { Message = ray.Message };
    }

    private static Term? RiskInObjective(ConvexProgram program, Term? term) => (term?.Function, program.Objective.Linear.Count) switch
    {
        (Norm, _) or (Quadratic, 0) => term,
        (null, > 0) => NoVolatility(program.VariableCount),
        _ => null,
    };

    private static Term? RiskInRow(ConvexProgram program, Term? square)
    {
        (Row row, int radius) = (program.Rows[0], program.VariableCount - 1);
        bool boundsRadius = row is { Upper: 0, Lower: double.NegativeInfinity, Body.Linear: { Indices: [.., var last], Values: [.., < 0] } }
            && last == radius && program.Lower[radius] <= 0 && double.IsPositiveInfinity(program.Upper[radius]);
        bool squaresRadius = square?.Function is Quadratic && IsPlain(square, radius, 1) && program.Objective.Linear.Count == 0;
        return !boundsRadius || !squaresRadius ? null : row.Body.Terms switch
        {
            [{ Function: Norm } risk] => risk,
            [] => NoVolatility(radius),
            _ => null,
        };
    }

    // At c = 0 the risk is linear.
    private static Term NoVolatility(int count) => new(new Norm(FactorOperator.OfDiagonal(new double[count])));

    private static bool IsPlain(Term term, int start, int count) =>
        term.Start == start && term.Dimension == count && term.Center.IsEmpty && term.ScaleVariable is null;

    private static bool BoundsFormCone(ConvexProgram program, PowerBarrier barrier)
    {
        ReadOnlySpan<double> lower = program.Lower[..barrier.Dimension], upper = program.Upper[..barrier.Dimension];
        if (Vectors.AllEqual(lower, 0) && Vectors.AllEqual(upper, double.PositiveInfinity))
        {
            return true;
        }

        for (int i = 0; i < lower.Length; i++)
        {
            bool allowed = (lower[i], upper[i]) is (0, double.PositiveInfinity)
                || (!barrier.NeedsPositive(i) && (lower[i], upper[i]) is (0, 0) or (double.NegativeInfinity, double.PositiveInfinity));
            if (!allowed)
            {
                return false;
            }
        }

        return true;
    }

    private double[] Kept(ReadOnlySpan<double> values, int[]? kept)
    {
        double[] all = values[..Count].ToArray();
        return kept is null ? all : Array.ConvertAll(kept, i => all[i]);
    }

    private BudgetEquation Equation(int[]? kept)
    {
        double[]? drift = null;
        if (!IsVolatility)
        {
            drift = new double[program.VariableCount];
            Linear.AddTo(drift, 1 / riskTerm.Weight);
            drift = Kept(drift, kept);
        }

        Budgets budgets = kept is null ? Barrier.Budgets : Budgets.FromLogarithms(Kept(Barrier.LogBudgets, kept));
        bool[]? free = budgets.AllPositive ? null : Array.ConvertAll(Kept(program.Lower, kept), double.IsNegativeInfinity);
        return new BudgetEquation(kept is null ? Covariance : Covariance.Select(kept), drift, budgets, Barrier.Q, free);
    }

    // At the solution sy, Euler's theorem equates (sy)ᵀ∇ of the risk part, which is k(sR)^degree, with w Σ syᵢ (bᵢ/syᵢ)^q.
    private double Length(BudgetEquation equation, Ray ray)
    {
        (double k, int degree) = HasRiskRow ? (2 * RadiusCurvature() * Math.Pow(riskTerm.Weight / Linear.Values[^1], 2), 2)
            : riskTerm.Function is Quadratic ? (2 * riskTerm.Weight, 2)
            : (riskTerm.Weight, 1);
        double logRatio = Math.Log(barrierTerm.Weight / k) + equation.LogTotalPull(ray.Point) - (degree * Math.Log(ray.Risk));
        double length = Math.Exp(logRatio / (degree + Barrier.Q - 1));
        return length is > 0 and < double.PositiveInfinity ? length : 1;
    }

    private double RadiusCurvature()
    {
        Term square = program.Objective.Terms[program.Objective.Terms[0] == barrierTerm ? 1 : 0];
        return square.Weight * ((Quadratic)square.Function).Operator.Diagonal[0];
    }
}
