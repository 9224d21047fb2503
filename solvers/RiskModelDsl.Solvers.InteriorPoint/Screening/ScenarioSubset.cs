using RiskModelDsl.Programs;
using RiskModelDsl.Programs.Measures;

namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>
/// A tail measure over the few scenarios that can matter. Leaving scenarios out can only lower it, so a minimum is the true one if the
/// measure is the same there as over all of them.
/// </summary>
internal abstract class ScenarioSubset(Term term)
{
    /// <summary>The term over all scenarios.</summary>
    public Term Term => term;

    protected ScenarioFunction Whole { get; } = (ScenarioFunction)term.Function;

    /// <summary>The number of scenarios in the tail.</summary>
    protected int Tail => TailOf(Whole);

    /// <summary>Null if the term is no tail measure, or too few scenarios could be left out.</summary>
    public static ScenarioSubset? For(Term term, double[]? start) => term.Function switch
    {
        ScenarioFunction { LossMeasure: TailLoss } whole when TailWindow.Pays(whole) => new TailWindow(term, start),
        ScenarioFunction { LossMeasure: OfDrawdowns { Outer: TailLoss } } whole when DrawdownGrid.Pays(whole) => new DrawdownGrid(term),
        _ => null,
    };

    /// <summary>The term over the subset as it is now.</summary>
    public Term Narrowed() => term.Moved(Narrow(), term.Start, null, null);

    /// <summary>Turns the narrowed term's dual vector into the whole one's.</summary>
    public Solution Widen(Solution solution) => solution.DualOf(term) is { } dual ? solution.WithDual(term, Widen(dual)) : solution;

    /// <summary>Whether the narrowed term equals the whole one at a point.</summary>
    public abstract bool HoldsTail(ReadOnlySpan<double> x);

    /// <summary>Takes in what matters at a point. False if another solve would be no better than the last.</summary>
    public virtual bool TryGrow(ReadOnlySpan<double> x) => false;

    protected static int TailOf(ScenarioFunction function) => (int)Math.Ceiling(1 / function.Weight);

    protected ReadOnlySpan<double> WeightsIn(ReadOnlySpan<double> x) => x.Slice(term.Start, term.Dimension);

    protected abstract ScenarioFunction Narrow();

    protected abstract double[] Widen(double[] dual);
}
