using RiskModelDsl.Compilation;
using RiskModelDsl.Modeling;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solving;

/// <summary>The terms that make an interior-point iteration cost far more than linear rows do: a dense matrix, or a long table.</summary>
internal static class CostlyRows
{
    // From here one solve with such a term takes as long as several with linear rows alone.
    private const int LeastAssets = 200;
    private const double LeastWork = (double)LeastAssets * LeastAssets * LeastAssets;

    // From here a solve takes some thirty times as long as a test of the linear rows, which is then worth making first.
    private const int ManyAssets = 600;

    /// <summary>Whether each iteration of an interior-point method on this program factorises a large dense matrix.</summary>
    public static bool HasLargeMatrix(ConvexProgram program) => program.VariableCount >= ManyAssets
        && program.Terms.Any(term => term.Dimension >= ManyAssets && term.Function is not ScenarioFunction && IsCostly(term));

    private static bool IsCostly(Term term) => term.Function switch
    {
        Quadratic { Operator: DenseOperator } or Norm { Operator: DenseOperator } => term.Dimension >= LeastAssets,
        ScenarioFunction table => (double)table.DualLength * term.Dimension * term.Dimension >= LeastWork,
        _ => false,
    };

    /// <summary>The rules whose rows have such a term.</summary>
    public static Rule[] RulesOf(Problem problem)
    {
        Rule[] curved = [.. problem.Mandate.Where(rule => rule.Limit.Value.Curvature != Expressions.Curvature.Affine)];
        return Array.FindAll(curved, rule => Compiler.Compile(
            problem with { Mandate = problem.Mandate.With([rule]), Goal = Problem.AnyWeights }).Program.Terms.Any(IsCostly));
    }
}
