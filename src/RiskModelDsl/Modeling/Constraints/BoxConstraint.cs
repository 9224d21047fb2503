using RiskModelDsl.Expressions;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Modeling;

/// <summary>Bounds on each weight, of the assets named or of all if Of is null.</summary>
internal sealed class BoxConstraint(IReadOnlyList<string>? of, ModelVector? min, ModelVector? max) : Constraint
{
    internal override string DefaultName => of is null ? "box" : $"box {Spelling.List(of, 3)}";

    /// <summary>Its keys in a model file.</summary>
    public Keys Options => new() { { "of", of }, { "min", min }, { "max", max } };

    /// <summary>A bound for each asset, or null if there is none on this side. Do not write to it.</summary>
    public double[]? Lower(Scope scope) => Side(scope, min, "min", double.NegativeInfinity);

    /// <inheritdoc cref="Lower"/>
    public double[]? Upper(Scope scope) => Side(scope, max, "max", double.PositiveInfinity);

    public override string ToString()
    {
        static string Text(ModelVector bound) => bound.Uniform is double all ? FormattableString.Invariant($"{all:G6}") : "its bound";
        string weight = of is null ? "each weight" : $"each weight of {Spelling.List(of, 3)}";
        return max is null ? $"{weight} >= {Text(min!)}"
            : min is null ? $"{weight} <= {Text(max)}"
            : $"{Text(min)} <= {weight} <= {Text(max)}";
    }

    internal override Limit Resolve(Resolver resolver)
    {
        Scope scope = resolver.Scope;
        if (of is null && Uniform() is { } both)
        {
            return new Limit(resolver.Context.Weights, both.Min, both.Max);
        }

        (double[]? lower, double[]? upper) = (Lower(scope), Upper(scope));
        for (int i = 0; lower is not null && upper is not null && i < lower.Length; i++)
        {
            if (lower[i] > upper[i])
            {
                throw new ModelException(FormattableString.Invariant(
                    $"'{Name ?? DefaultName}' gives asset '{scope.Assets[i]}' a 'min' of {lower[i]} above its 'max' of {upper[i]}."));
            }
        }

        int[] members = of is null ? Vectors.Range(scope.Assets.Count) : scope.AssetsOf(of);
        double[] Picked(double[]? bounds, double absent) => bounds is null ? [absent] : Array.ConvertAll(members, i => bounds[i]);

        VariableBlock weights = resolver.Context.Weights;
        return new Limit(
            of is null ? weights : weights.Picked(new Labels(scope.Assets.Kind, members.Select(i => scope.Assets[i])), members),
            Picked(lower, double.NegativeInfinity),
            Picked(upper, double.PositiveInfinity));
    }

    private protected override Constraint Rebound(Rebinding rebinding) => new BoxConstraint(
        of is null ? null : rebinding.MapAssets(of),
        min is null ? null : rebinding.Map(ForAll(rebinding.Source, min, double.NegativeInfinity), VectorRole.LowerBounds),
        max is null ? null : rebinding.Map(ForAll(rebinding.Source, max, double.PositiveInfinity), VectorRole.UpperBounds));

    // The usual box needs no vectors. Numbers that are at fault go the long way, for its messages.
    private (double Min, double Max)? Uniform() =>
        (min is null ? double.NegativeInfinity : min.Uniform, max is null ? double.PositiveInfinity : max.Uniform)
            is ( < double.PositiveInfinity and double low, > double.NegativeInfinity and double high)
            && low <= high && min != ModelVector.Current && max != ModelVector.Current ? (low, high) : null;

    private ModelVector ForAll(Scope scope, ModelVector bound, double absent) => bound.IsList ? Side(scope, bound, "box", absent)! : bound;

    private double[]? Side(Scope scope, ModelVector? bound, string what, double absent)
    {
        bound = bound is null ? null : scope.Held(bound);
        if (bound is null || of is null)
        {
            return bound?.Resolve(scope.Assets, what, absent);
        }

        // Beside 'of', a list may run over all assets or over just those named, in the order in which they are named.
        int[] members = [.. of.SelectMany(name => scope.AssetsOf([name])).Distinct()];
        bool isShort = bound.ListLength == members.Length && members.Length < scope.Assets.Count;
        double[] given = bound.Resolve(isShort ? new Labels("asset", members.Select(i => scope.Assets[i])) : scope.Assets, what, absent);
        double[] bounds = Vectors.Filled(scope.Assets.Count, absent);
        for (int k = 0; k < members.Length; k++)
        {
            bounds[members[k]] = given[isShort ? k : members[k]];
        }

        return bounds;
    }
}
