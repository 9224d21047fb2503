using System.Numerics.Tensors;
using RiskModelDsl.Compilation;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Modeling;

/// <summary>Bounds on each weight, of the assets named or of all if Of is null.</summary>
internal sealed class BoxConstraint(IReadOnlyList<string>? of, ModelVector? min, ModelVector? max) : Constraint
{
    internal override string DefaultName => of is null ? "box" : $"box {Spelling.List(of, 3)}";

    internal override Shape Shape => Shape.Convex;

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

    internal override void Check(Scope scope)
    {
        (double[]? lower, double[]? upper) = (Lower(scope), Upper(scope));
        for (int i = 0; lower is not null && upper is not null && i < lower.Length; i++)
        {
            if (lower[i] > upper[i])
            {
                throw new ModelException(FormattableString.Invariant(
                    $"'{Name ?? DefaultName}' gives asset '{scope.Assets[i]}' a 'min' of {lower[i]} above its 'max' of {upper[i]}."));
            }
        }
    }

    internal override Standing Evaluate(Valuation at)
    {
        Standing below = IsUniform(min) ? Nearest(at, min!.Uniform!.Value, -1) : Nearest(at, Lower(at.Scope), -1);
        Standing above = IsUniform(max) ? Nearest(at, max!.Uniform!.Value, 1) : Nearest(at, Upper(at.Scope), 1);
        return below.Breach > above.Breach ? below : above;
    }

    internal override void Compile(Compiler compiler) => compiler.AddBounds(Lower(compiler.Scope), Upper(compiler.Scope));

    private protected override Constraint Rebound(Rebinding rebinding) => new BoxConstraint(
        of is null ? null : rebinding.MapAssets(of),
        min is null ? null : rebinding.Map(ForAll(rebinding.Source, min, double.NegativeInfinity), VectorRole.LowerBounds),
        max is null ? null : rebinding.Map(ForAll(rebinding.Source, max, double.PositiveInfinity), VectorRole.UpperBounds));

    private static Standing Nearest(Valuation at, double bound, int side)
    {
        double extreme = side > 0 ? Vectors.Max(at.Weights) : Vectors.Min(at.Weights);
        return new Standing(extreme, bound, side * (extreme - bound), at.Size);
    }

    private static Standing Nearest(Valuation at, double[]? bounds, int side)
    {
        if (bounds is null)
        {
            return new Standing(double.NaN, side * double.PositiveInfinity, double.NegativeInfinity, 1);
        }

        double[] breaches = GC.AllocateUninitializedArray<double>(bounds.Length);
        TensorPrimitives.Subtract<double>(side > 0 ? at.Weights : bounds, side > 0 ? bounds : at.Weights, breaches);
        int worst = Math.Max(breaches.AsSpan().IndexOf(TensorPrimitives.Max<double>(breaches)), 0);
        return new Standing(at.Weights[worst], bounds[worst], breaches[worst], at.Size);
    }

    private bool IsUniform(ModelVector? bound) => of is null && bound?.Uniform is not null;

    private ModelVector ForAll(Scope scope, ModelVector bound, double absent) => bound.IsList ? Side(scope, bound, "box", absent)! : bound;

    private double[]? Side(Scope scope, ModelVector? bound, string what, double absent)
    {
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
