using RiskModelDsl.Invariances;
using RiskModelDsl.Expressions;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Testing.Judging;

/// <summary>The strategy is asked afresh on a changed market, and its answer is mapped back to the first.</summary>
internal static class InvarianceLaws
{
    public static void Permutation(Subject subject) => Judge(subject, model =>
    {
        int[] order = subject.Sample.Draw.Order;
        return new Reordering(model, order, $"as {string.Join(", ", order.Select(asset => model.Market.Assets[asset]))}");
    });

    public static void Units(Subject subject)
    {
        double root = Generation.Figures.Rounded(Math.Pow(Stretch(subject), 2));
        Judge(subject, model => new Rescaling(model, root * root, FormattableString.Invariant($"times {root}")));
    }

    public static void Duplication(Subject subject) => Judge(subject, model => new Addition(model, SparseVector.Unit(Chosen(subject))));

    public static void Polico(Subject subject)
    {
        double[] shares = subject.Sample.Draw.Shares(asset => asset.Share);
        double[] mix = shares.Max() < 1 ? shares : subject.Sample.FeasibleWeights;
        Judge(subject, model => new Addition(model, SparseVector.FromDense(mix)));
    }

    public static void Leverage(Subject subject) => Judge(subject, model => new Levering(model, Chosen(subject), Stretch(subject)));

    // A strategy cannot be told to split a budget, so its own model is carried over.
    public static void SplitDuplication(Subject subject)
    {
        var change = new SplitAddition(subject.Model, Chosen(subject));
        Compare(subject, change, change.Carry);
    }

    private static int Chosen(Subject subject) => subject.Sample.Draw.Assets.Index().MinBy(asset => asset.Item.Key).Index;

    private static double Stretch(Subject subject) => subject.Sample.Draw.Stretch / 10.0;

    private static void Judge(Subject subject, Func<Model, Change> changeOf)
    {
        (Sample changed, Change change) = subject.Sample.Changed(changeOf);
        Compare(subject, change, () => subject.Strategy(changed));
    }

    private static void Compare(Subject subject, Change change, Func<Model> changed)
    {
        double[] answer = subject.Weights;
        double[] weights = Demand.Solved(changed(), change.Description).Portfolio.ToArray();
        Demand.Same(subject.Model, answer, change.MapBack(weights, answer), change.Description);
    }

    private sealed class SplitAddition(Model model, int asset) : Addition(model, SparseVector.Unit(asset))
    {
        public override string Description => $"{base.Description}, with its budget split,";

        public override ModelVector Map(ModelVector vector, VectorRole role)
        {
            if (role != VectorRole.Budgets)
            {
                return base.Map(vector, role);
            }

            double[] budgets = [.. Resolve(vector, role), 0];
            budgets[asset] = budgets[^1] = budgets[asset] / 2;
            return budgets;
        }
    }
}
