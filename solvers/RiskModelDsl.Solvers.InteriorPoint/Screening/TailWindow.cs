using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>
/// The scenarios of a CVaR that have a row in the program, each in a slot. Only the tail counts, and about one scenario for each
/// variable lies on its edge, so few slots are enough. They begin with the worst scenarios of the start or of equal weights.
/// </summary>
internal sealed class TailWindow : ScenarioSubset
{
    private readonly int slots;

    // The scenario in each slot, then those that are left out.
    private readonly int[] scenarios;
    private readonly int[] places;
    private readonly double[] returns, keys;

    public TailWindow(Term term, double[]? start)
        : base(term)
    {
        slots = SlotsFor(Whole);
        (scenarios, places) = (Vectors.Range(Whole.DualLength), new int[Whole.DualLength]);
        (returns, keys) = (new double[Whole.DualLength], new double[Whole.DualLength]);
        Kernels.Multiply(Whole.Returns, start is null ? Vectors.Filled(term.Dimension, 1) : WeightsIn(start), keys);
        Selection.MoveLeastToFront(keys, scenarios, slots);
    }

    public static bool Pays(ScenarioFunction whole) => 2 * SlotsFor(whole) <= whole.DualLength;

    public ReadOnlySpan<double> ScenarioIn(int slot) => Whole.Scenario(scenarios[slot]);

    public override bool HoldsTail(ReadOnlySpan<double> x) => Intruders(x, Tail) == 0;

    /// <summary>Gives the slots of the mildest scenarios to worse ones that come near the tail. Returns the slots that changed.</summary>
    public ReadOnlySpan<int> Follow(ReadOnlySpan<double> x)
    {
        int intruders = Intruders(x, (Tail + slots) / 2);
        if (intruders == 0)
        {
            return [];
        }

        keys.AsSpan(0, slots).Sort(places.AsSpan(0, slots));
        keys.AsSpan(slots, intruders).Sort(places.AsSpan(slots, intruders));
        int changed = 0;
        for (; changed < Math.Min(intruders, slots) && keys[slots + changed] < keys[slots - 1 - changed]; changed++)
        {
            (int leaving, int entering) = (places[slots - 1 - changed], places[slots + changed]);
            (scenarios[leaving], scenarios[entering]) = (scenarios[entering], scenarios[leaving]);
        }

        return places.AsSpan(slots - changed, changed);
    }

    protected override ScenarioFunction Narrow()
    {
        var rows = new Matrix(slots, Term.Dimension);
        for (int slot = 0; slot < slots; slot++)
        {
            ScenarioIn(slot).CopyTo(rows.Row(slot));
        }

        return new ScenarioFunction(rows, Whole.LossMeasure);
    }

    protected override double[] Widen(double[] dual)
    {
        double[] wide = new double[Whole.DualLength];
        for (int slot = 0; slot < slots; slot++)
        {
            wide[scenarios[slot]] = dual[slot];
        }

        return wide;
    }

    // With less to spare than the tail itself, the iterate fits the window and the exchanges do not settle.
    private static int SlotsFor(ScenarioFunction function) => (9 * TailOf(function) / 4) + (function.Dimension / 2) + 20;

    // Counts the scenarios left out that are worse than the slot of this rank, and lists their returns and places after the slots'.
    private int Intruders(ReadOnlySpan<double> x, int rank)
    {
        Kernels.Multiply(Whole.Returns, WeightsIn(x), returns);
        for (int slot = 0; slot < slots; slot++)
        {
            (keys[slot], places[slot]) = (returns[scenarios[slot]], slot);
        }

        Selection.MoveLeastToFront(keys.AsSpan(0, slots), places.AsSpan(0, slots), rank);
        (double edge, int end) = (keys[rank - 1], slots);
        for (int place = slots; place < scenarios.Length; place++)
        {
            if (returns[scenarios[place]] < edge)
            {
                (keys[end], places[end]) = (returns[scenarios[place]], place);
                end++;
            }
        }

        return end - slots;
    }
}
