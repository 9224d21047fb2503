using RiskModelDsl.Modeling;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Invariances;

/// <summary>
/// One more asset, which is an equal mix of some others and shares their specific risk; a mix of one is a duplicate. It takes its
/// members' mean budget, bounds and coefficients. Nothing of it is held yet, so a benchmark or a turnover's origin has none.
/// </summary>
internal sealed class Addition(Model model, int[] members)
    : Change(model, [.. model.Market.Assets, FreeName(model.Scope, members)], [.. Unchanged(model), Mix(members)])
{
    public override string Description => members is [var asset]
        ? $"Listing '{Source.Assets[asset]}' twice"
        : $"Adding an equal mix of {Spelling.List(members.Select(member => $"'{Source.Assets[member]}'"))}";

    public override ModelVector Map(ModelVector vector, VectorRole role)
    {
        if (role == VectorRole.Budgets && vector == ModelVector.Equal)
        {
            return vector;
        }

        double[] old = Resolve(vector, role);
        double[] mapped = [.. old, role == VectorRole.Holdings ? 0 : members.Average(member => old[member])];
        return role == VectorRole.Budgets ? Vectors.Scaled(mapped, Vectors.Sum(old) / Vectors.Sum(mapped)) : mapped;
    }

    // The same portfolio, with as much as half of it in the new asset, so that no weight starts at a barrier's pole.
    public override double[] WarmStart(double[] answer)
    {
        double moved = members.Select(member => answer[member]).MinBy(Math.Abs) / 2;
        double[] start = [.. answer, moved * members.Length];
        Array.ForEach(members, member => start[member] -= moved);
        return start;
    }

    private static SparseVector Mix(int[] members) => new([.. members.Order()], Vectors.Filled(members.Length, 1.0 / members.Length));

    private static string FreeName(Scope scope, int[] members)
    {
        string name = members is [var asset] ? $"{scope.Assets[asset]} (copy)" : "(mix)";
        while (scope.Assets.TryFind(name, out _) || scope.FindGroup(name) is not null || scope.NamesFactors(name))
        {
            name += "'";
        }

        return name;
    }
}
