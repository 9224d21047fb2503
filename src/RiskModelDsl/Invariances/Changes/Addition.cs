using RiskModelDsl.Expressions;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Invariances;

/// <summary>
/// One more asset, which is a mix of some others and shares their specific risk; a mix of one is a duplicate. It takes its members'
/// mean budget, bounds and coefficients. Nothing of it is held yet, so a benchmark or a turnover's origin has none.
/// </summary>
/// <param name="model">The model as it is.</param>
/// <param name="mix">Positive weights that sum to 1.</param>
internal class Addition(Model model, SparseVector mix)
    : Change(model, [.. model.Market.Assets, FreeName(model.Scope, mix)], [.. Unchanged(model), mix])
{
    public override string Description => mix.Indices is [var asset]
        ? $"Listing '{Source.Assets[asset]}' twice"
        : $"Adding a mix of {Spelling.List(Enumerable.Range(0, mix.Count).Select(Member))}";

    public override ModelVector Map(ModelVector vector, VectorRole role)
    {
        if (role == VectorRole.Budgets && vector == ModelVector.Equal)
        {
            return vector;
        }

        double[] old = Resolve(vector, role);
        double[] mapped = [.. old, role == VectorRole.Holdings ? 0 : Mean(old)];
        return role == VectorRole.Budgets ? Vectors.Scaled(mapped, Vectors.Sum(old) / Vectors.Sum(mapped)) : mapped;
    }

    // The same portfolio, with as much as half of it in the new asset, so that no weight starts at a barrier's pole.
    public override double[] WarmStart(double[] answer)
    {
        double moved = Enumerable.Range(0, mix.Count).Select(k => answer[mix.Indices[k]] / mix.Values[k]).MinBy(Math.Abs) / 2;
        double[] start = [.. answer, moved];
        mix.AddTo(start, -moved);
        return start;
    }

    private static string FreeName(Scope scope, SparseVector mix)
    {
        string name = mix.Indices is [var asset] ? $"{scope.Assets[asset]} (copy)" : "(mix)";
        while (scope.Assets.TryFind(name, out _) || scope.FindGroup(name) is not null || scope.NamesFactors(name))
        {
            name += "'";
        }

        return name;
    }

    // Exact where the members agree, as a sign must be.
    private double Mean(double[] values) =>
        mix.Indices.ToArray().Select(member => values[member]).Distinct().ToArray() is [var shared] ? shared : mix.Dot(values);

    private string Member(int k) => FormattableString.Invariant($"{mix.Values[k]:0.#%} '{Source.Assets[mix.Indices[k]]}'");
}
