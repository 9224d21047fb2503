using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;
using RiskModelDsl.Results;
using RiskModelDsl.Solving;

namespace RiskModelDsl;

// What a model says of itself.
public sealed partial class Model
{
    /// <summary>The objective as a model file states it, with every argument.</summary>
    public string ObjectiveText => Flow.Of(ModelText.Of(Objective));

    /// <summary>What is minimised or maximised, if the objective is a formula; else null.</summary>
    public Quantity? ObjectiveQuantity => Objective.Quantity;

    /// <summary>Every constraint in force, the defaults too, in order and by the name that results give it.</summary>
    public IReadOnlyDictionary<string, Constraint> Rules =>
        new OrderedDictionary<string, Constraint>(Mandate.All.Select(rule => KeyValuePair.Create(rule.Name, rule.Constraint)));

    /// <summary>The objective, the risk measure and each of the <see cref="Rules"/>, with nothing rounded or left out.</summary>
    public string Describe() => string.Join('\n', [
        $"objective: {ObjectiveText}",
        $"risk: {(Risk.Stated is { } risk ? Flow.Of(RiskText.Of(risk)) : Risk)}",
        "constraints:",
        .. Mandate.All.Select(rule => $"  - {Flow.Of(ModelText.Of(rule.Constraint, rule.Name))}")]);

    /// <summary>The value of a quantity at any weights, allowed or not, by its definition. It need not be convex.</summary>
    /// <exception cref="ModelException">A name or the weights do not fit, or the quantity reads a variable of the model's own.</exception>
    public FormulaValue Evaluate(Quantity quantity, ModelVector weights)
    {
        double[] held = [.. Scope.Held(weights).Resolve(Market.Labels, "weights")];
        var context = new Context(Scope.WithVariablesOf(quantity.Formula), () => (
            Array.ConvertAll(held, weight => weight < 0 ? double.NegativeInfinity : 0),
            Array.ConvertAll(held, _ => double.PositiveInfinity)));
        Expression value = quantity.Resolve(new Resolver(context));
        if (value.Nodes().OfType<VariableBlock>().FirstOrDefault(block => !block.IsWeights) is { Variable.Name: var name })
        {
            throw new ModelException(
                $"Weights give the variable '{name}' no value. Define '{quantity}' in the model, and read the result.");
        }

        var run = new SolveRun(null, Options, new SolveLog(Backends.Auto), CancellationToken.None);
        try
        {
            return new(value, new Valuation(Scope, Risk.Bind(Market, () => BestSharpeRatio.LongOnly(Market, run)), held));
        }
        catch (OutcomeException outcome)
        {
            throw new ModelException(outcome.Result.Message, outcome);
        }
    }
}
