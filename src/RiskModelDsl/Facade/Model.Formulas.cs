using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;

namespace RiskModelDsl;

// The names that formulas use. Each must be given before the first formula that uses it.
public sealed partial class Model
{
    /// <summary>Gives each asset a number, such as a duration. A name that a map leaves out, or a NaN, has none, which is not 0.</summary>
    public Model WithAttribute(string name, ModelVector values) =>
        In(Scope.WithAttribute(values.Named?.Select(entry => entry.Key) ?? [], assets => AttributeColumn.OfNumbers(name, values, assets)));

    /// <summary>Gives each asset a label, such as a sector, in the order of the assets. A label serves as a group.</summary>
    public Model WithAttribute(string name, IEnumerable<string?> labels) =>
        In(Scope.WithAttribute(AttributeColumn.OfLabels(name, labels, Market.Labels)));

    /// <summary>Gives assets a label by name.</summary>
    public Model WithAttribute(string name, IEnumerable<KeyValuePair<string, string>> labels)
    {
        KeyValuePair<string, string>[] entries = [.. labels];
        return In(Scope.WithAttribute(entries.Select(entry => entry.Key), assets => AttributeColumn.OfLabels(name, entries, assets)));
    }

    /// <summary>Names a number or a vector. A map has just the labels that it names.</summary>
    public Model WithParameter(string name, ModelVector value)
    {
        Scope scope = Scope.WithParameter(name, value);
        new Resolver(scope.Provisional).Resolve(new Name(name));
        return In(scope);
    }

    /// <summary>Names a formula, which later ones may use. The result has its value under <see cref="Result.Values"/>.</summary>
    public Model Define(string name, Quantity formula)
    {
        Scope scope = Scope.WithVariablesOf(formula.Formula);
        Scope defined = scope.WithDefinition(name, formula.Formula);
        formula.Resolve(new Resolver(scope.Provisional));
        return In(defined);
    }

    /// <summary>Makes a <see cref="Quantities.Variable"/> known to formulas in text. One that is used in code needs no such call.</summary>
    public Model WithVariable(Quantity variable) => variable.Formula is Declared declared
        ? In(Scope.WithVariable(declared.Variable))
        : throw new ModelException($"'{variable}' is no variable. Make one with Variable or VariablePerAsset.");

    /// <summary>Names a further market over the same assets, such as a crisis, for the words on risk.</summary>
    public Model WithMarket(string name, Market market) => In(Scope.WithMarket(name, Market.AsFunds(market)));

    /// <summary>The weights that are held now. They are <c>current</c> in formulas, and <see cref="ModelVector.Current"/>.</summary>
    public Model WithHoldings(ModelVector weights) => WithHoldings(Holdings.OfWeights(weights));

    /// <summary>Maximises a concave quantity. This replaces the objective.</summary>
    public Model Maximize(Quantity quantity) => WithObjective(new FormulaObjective(quantity, Maximises: true));

    /// <summary>The same model, whose results say what was assumed in reading a file.</summary>
    internal Model WithWarnings(IEnumerable<string> warnings) => In(Scope.On(Market.WithWarnings(warnings), Scope.Groups));

    private Model In(Scope scope) => With(model => model.Scope = scope);
}
