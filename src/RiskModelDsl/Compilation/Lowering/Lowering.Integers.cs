using RiskModelDsl.Expressions;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Compilation;

// Sums over switches. Once a choice is made, each switch is a number.
internal sealed partial class Lowering
{
    private Dictionary<string, int>? switchOfForm;

    private ConvexSum Switched(SwitchedSum sum) => sum switch
    {
        Count { Assets: { } assets } => compiler.Choice is { } choice
            ? Total([], assets.Count(asset => choice.Held[asset]))
            : new(Scope.Indicator([.. assets.Select(asset => compiler.FirstSwitch + asset)])),
        Count => NumberOn(sum, sum.Vector, isTwoSided: true),
        SumAbove above => Above(above),
        _ => BySigns(sum),
    };

    // An element above the level is that level, plus its excess. This is the convex hull of the two cases.
    private ConvexSum Above(SumAbove sum)
    {
        Expression excess = sum.Vector.Minus(Algebra.Number(sum.Level));
        return Weighted(new PositivePart(excess), SparseVector.Filled(excess.Length, 1))
            .Plus(sum.Level > 0 ? NumberOn(sum, excess, isTwoSided: false).Times(sum.Level) : ConvexSum.Zero);
    }

    private ConvexSum NumberOn(SwitchedSum sum, Expression vector, bool isTwoSided)
    {
        if (compiler.Choice is { } choice)
        {
            return Total([], choice.Switches.GetValueOrDefault(sum)?.Count(isOn => isOn) ?? vector.Length);
        }

        if (!compiler.Switchboard.Switches.TryGetValue(sum, out int[]? switches))
        {
            compiler.Switchboard.Switches[sum] = switches =
                [.. Vectors.Range(vector.Length).Select(j => SwitchOf(Form(vector, j), isTwoSided))];
        }

        return Total(Array.ConvertAll(switches, index => Variable(index, 1)));
    }

    private ConvexSum BySigns(SwitchedSum sum)
    {
        if (compiler.Choice is { } choice)
        {
            return Weighted(sum.Vector, SparseVector.FromDense(Array.ConvertAll(choice.Switches[sum], isLong => isLong ? 1.0 : -1)));
        }

        ConvexSum[][] parts = [.. Vectors.Range(sum.Vector.Length).Select(j => Split(sum.Vector, j))];
        if (compiler.Switchboard.Switches.TryAdd(sum, Array.ConvertAll(parts, each => SwitchOf(each[0], isTwoSided: false))))
        {
            compiler.Switchboard.Ties.AddRange(parts.Zip(
                compiler.Switchboard.Switches[sum], (each, isLong) => new Tie(each[1], isLong, FreesWhenOn: false, IsTwoSided: false)));
        }

        return Total([.. parts.SelectMany(each => each)]);
    }

    private ConvexSum Form(Expression vector, int j) => Linear(vector, SparseVector.Unit(j));

    private int SwitchOf(ConvexSum form, bool isTwoSided)
    {
        string key = FormattableString.Invariant($"{isTwoSided} {form.Constant} {string.Join(' ', form.Linear.Indices.ToArray())} ")
            + string.Join(' ', form.Linear.Values.ToArray().Select(BitConverter.DoubleToInt64Bits));
        switchOfForm ??= [];
        if (!switchOfForm.TryGetValue(key, out int index))
        {
            switchOfForm[key] = index = compiler.AddVariables(1, 0, 1);
            compiler.Switchboard.Integers.Add(index);
            compiler.Switchboard.Ties.Add(new Tie(form, index, FreesWhenOn: true, isTwoSided));
            compiler.Define(point =>
            {
                double value = isTwoSided ? Math.Abs(form.Value(point)) : form.Value(point);
                point[index] = value > SwitchedSum.ZeroTolerance * form.Linear.DotOfMagnitudes(point) ? 1 : 0;
            });
        }

        return index;
    }
}
