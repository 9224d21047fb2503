using RiskModelDsl.Programs;

namespace RiskModelDsl.Expressions;

/// <summary>A convex function of the weights that the user gave as code.</summary>
internal sealed class Callback(UserFunction function) : ScalarExpression
{
    public UserFunction Function => function;

    /// <summary>Throws if what the user claims of a function in the expression is untrue at some sample weights.</summary>
    public static void CheckAtSamples(Expression expression, Scope scope)
    {
        foreach (Callback callback in expression.Callbacks)
        {
            DerivativeCheck.AtSamples(callback.Function, scope.Assets);
        }
    }

    public override double Value(Valuation at) => function.Bind(at.Weights.Length).Value(at.Weights);

    // Not its slope at the weights, which a steep function could make as large as it likes.
    public override double Unit(Valuation at) => at.Size * new ConvexSum(new Term(function.Bind(at.Weights.Length))).SlopeSize();
}
