using System.Collections.Concurrent;

namespace RiskModelDsl.Expressions;

/// <summary>The blocks of variables that all the expressions of one model share. It is safe to use from many threads.</summary>
internal sealed class Context
{
    private ConcurrentDictionary<object, Expression>? shared;

    /// <param name="scope">What names stand for.</param>
    /// <param name="range">The bounds that hard rules put on the weights. They are sought only if a sign depends on them.</param>
    public Context(Scope scope, Func<(double[] Lower, double[] Upper)> range)
    {
        (Scope, Weights) = (scope, VariableBlock.OfWeights(scope.Assets, range));
        Budget = Weights.Total();
    }

    public Scope Scope { get; }

    public VariableBlock Weights { get; }

    /// <summary>Σx. A rule on this very node replaces the default budget.</summary>
    public Expression Budget { get; }

    /// <summary>Any weights, at which to evaluate what does not depend on them.</summary>
    public Valuation Anywhere =>
        new(Scope, BoundRisk.Volatility(Scope.Market), Numerics.Vectors.Filled(Weights.Length, 1.0 / Weights.Length));

    public VariableBlock BlockOf(Declaration variable) => (VariableBlock)Once(variable, () => VariableBlock.Of(variable, Scope.Assets));

    /// <summary>A vector that many rules may pick from is made once.</summary>
    public Expression Once(object key, Func<Expression> make) => LazyInitializer.EnsureInitialized(ref shared).GetOrAdd(key, _ => make());
}
