using RiskModelDsl.Compilation;
using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Studies;

/// <summary>
/// The orders as an integer program. Each run of an asset's menu has a switch, and a count of steps beyond its near end. At most one
/// switch of an asset is on, so the distance is a sum of squares of single variables, and no weight needs a variable of its own.
/// </summary>
internal sealed class OrderProgram
{
    private const int None = -1;

    private readonly OrderTerms terms;
    private readonly TradeMenu[] menus;
    private readonly Compiled? curved;
    private readonly ProgramBuilder builder;
    private readonly List<int> integers = [];
    private readonly Choice[][] choices;
    private readonly double unit;
    private int costVariable = None;

    /// <param name="terms">What the orders must keep to.</param>
    /// <param name="problem">Its menus, perhaps narrowed, and its rows at no cost.</param>
    /// <param name="size">About the distance that is expected. The objective is the distance over this.</param>
    /// <param name="withCurves">Whether the convex rules that are not linear are stated too.</param>
    public OrderProgram(OrderTerms terms, TradeProblem problem, double size, bool withCurves)
    {
        (this.terms, menus, unit) = (terms, problem.Menus, Math.Sqrt(size));
        Rule[] rules = withCurves ? [.. terms.OtherRules.Where(rule => rule.Shape == Shape.Convex)] : [];
        curved = rules.Length == 0 ? null : Compiler.Compile(
            new Problem(terms.Target.Scope, terms.Target.Measure, terms.Mandate.With(rules), Problem.AnyWeights));
        builder = curved is null ? new ProgramBuilder() : new ProgramBuilder(curved.Program);
        int first = builder.VariableCount;
        choices = [.. menus.Select(menu => Array.ConvertAll(menu.Runs, run => Steps(menu, run)))];
        int count = builder.VariableCount - first;
        AddSwitches();
        AddRows(problem.Rows);

        // The backend takes programs with an integer, so one whose orders are all fractions gets one that is fixed.
        IsContinuous = integers.Count == 0;
        if (IsContinuous)
        {
            integers.Add(builder.AddVariables(1, 0, 0));
        }

        ConvexProgram built = builder.Build(Distance(first, count).Times(1 / size));
        Program = new ConvexProgram(built.Objective, [.. built.Lower], [.. built.Upper], built.Rows, [.. integers.Order()]);
    }

    public ConvexProgram Program { get; }

    /// <summary>Whether there is nothing to choose but fractions, so that one node solves it.</summary>
    public bool IsContinuous { get; }

    public bool HasCurves => curved is not null;

    /// <summary>The point that stands for some trades.</summary>
    public double[] PointAt(double[] trades)
    {
        double[] point = new double[Program.VariableCount];
        curved?.PointAt(terms.At(terms.Weights(trades))).CopyTo(point, 0);
        for (int i = 0; i < trades.Length; i++)
        {
            Choice choice = choices[i].MinBy(each => Math.Abs(each.Run.Snap(trades[i]) - trades[i]));
            Set(point, choice.Switch, 1);
            Set(point, choice.Steps, Math.Abs(choice.Run.Snap(trades[i]) - choice.Run.Near) / choice.Step);
        }

        Set(point, costVariable, terms.CostOf(trades) / unit);
        return point;
    }

    public double[] TradesAt(double[] point) => [.. choices.Select(all => all
        .Where(choice => choice.Switch == None || point[choice.Switch] > 0.5)
        .Sum(choice =>
            choice.Run.Snap(choice.Run.Near + (choice.Steps == None ? 0 : choice.Run.Side * choice.Step * point[choice.Steps]))))];

    /// <summary>The values of the user's variables, if the program has them.</summary>
    public IReadOnlyDictionary<string, double[]>? VariablesAt(double[] point) => curved?.VariablesAt(point);

    private static void Set(double[] point, int variable, double value)
    {
        if (variable != None)
        {
            point[variable] = value;
        }
    }

    private Choice Steps(TradeMenu menu, TradeRun run)
    {
        double step = run.Lot > 0 ? run.Lot : unit / menu.PerUnit, most = (run.Upper - run.Lower) / step;
        int steps = run.Lower == run.Upper ? None : builder.AddVariables(1, 0, run.Lot > 0 ? Math.Round(most) : most);
        integers.AddRange(steps != None && run.Lot > 0 ? [steps] : []);
        return new Choice(run, step, steps, None);
    }

    // An asset's only run needs no switch. Nor do fractions from 0 that cost nothing to start: to buy and sell at once is never best.
    private void AddSwitches()
    {
        bool chargesOrders = terms.Trading is { Fee: > 0 } or { MaxTrades: not null };
        foreach (
            Choice[] all in choices.Where(all => all.Length > 1 && (chargesOrders || Array.Exists(all, choice => choice.Run.Near != 0))))
        {
            SparseVector switches = SparseVector.Empty;
            for (int k = 0; k < all.Length; k++)
            {
                if (all[k].Run is { Side: not 0 } run)
                {
                    int on = builder.AddVariables(1, 0, 1);
                    (all[k], switches) = (all[k] with { Switch = on }, switches.Plus(on, 1));
                    integers.Add(on);
                    if (all[k].Steps is not None and var steps)
                    {
                        double most = (run.Upper - run.Lower) / all[k].Step;
                        builder.AddRow(
                            "lot", SparseVector.Unit(steps).Plus(on, run.Lot > 0 ? -Math.Round(most) : -most), double.NegativeInfinity, 0);
                    }
                }
            }

            builder.AddRow("one order", switches, Array.Exists(all, choice => choice.Run.Side == 0) ? double.NegativeInfinity : 1, 1);
        }
    }

    private void AddRows(IReadOnlyList<TradeRow> rows)
    {
        double mostCost = terms.OutsiderCost + menus.Select((menu, i) => Most(menu, terms.CostOf(i))).Sum();
        foreach (TradeRow row in rows.Where(
            row => row.Assets.Select((i, k) => Most(menus[i], row.Usages[k])).Sum() + (row.PerCost * mostCost) > row.Room))
        {
            ConvexSum used = Total(row.Assets.Select((i, k) => Used(i, row.Usages[k])));
            used = row.PerCost * mostCost > 0 ? used.Plus(new ConvexSum(SparseVector.Unit(Costs(mostCost), row.PerCost * unit))) : used;

            // A row that no choice changes holds as a weight that is left alone does, within its tolerance.
            AddScaled(used, double.NegativeInfinity, row.Room + (used.Linear.Count == 0 ? row.Tolerance : 0));
        }

        for (int i = 0; curved is not null && i < menus.Length; i++)
        {
            AddScaled(Used(i, new Usage(-1)).Plus(new ConvexSum(SparseVector.Unit(i))), terms.Current[i], terms.Current[i]);
        }
    }

    private static double Most(TradeMenu menu, Usage usage) =>
        menu.Runs.Max(run => Math.Max(usage.Of(run.Lower * menu.PerUnit), usage.Of(run.Upper * menu.PerUnit)));

    private static ConvexSum Total(IEnumerable<ConvexSum> sums) => sums.ToArray() is var all
        ? new(SparseSum.Of([.. all.Select(sum => sum.Linear).Where(linear => linear.Count > 0)]), constant: all.Sum(sum => sum.Constant))
        : ConvexSum.Zero;

    /// <summary>The variable that is at least the costs of all orders.</summary>
    private int Costs(double most)
    {
        if (costVariable == None)
        {
            costVariable = builder.AddVariables(1, 0, 2 * most / unit);
            ConvexSum paid = Total(menus.Select((_, i) => Used(i, terms.CostOf(i))));
            AddScaled(paid.Plus(new ConvexSum(SparseVector.Unit(costVariable, -unit))), double.NegativeInfinity, -terms.OutsiderCost);
        }

        return costVariable;
    }

    private void AddScaled(ConvexSum body, double min, double max)
    {
        double factor = body.Linear.Count == 0 ? 1 / TradeMenu.Allowance : 1 / Vectors.MaxMagnitude(body.Linear.Values);
        builder.AddRow("orders", body.Times(factor), min * factor, max * factor);
    }

    private ConvexSum Used(int i, Usage usage) => Total(choices[i].Select(choice => Linear(
        choice,
        usage.Of(choice.Run.Near * menus[i].PerUnit) + (choice.Run is { Near: 0, Side: not 0 } ? usage.PerOrder : 0),
        usage.SlopeOn(choice.Run.Side) * choice.Run.Side * choice.Step * menus[i].PerUnit)));

    private static ConvexSum Linear(Choice choice, double whenOn, double perStep) => new(
        SparseVector.Empty.Plus(choice.Steps, choice.Steps == None ? 0 : perStep).Plus(choice.Switch, choice.Switch == None ? 0 : whenOn),
        constant: choice.Switch == None ? whenOn : 0);

    // On a run, the miss is (e + hn)² for n steps of size h from a first miss e. What no trade would miss is counted once.
    private ConvexSum Distance(int first, int count)
    {
        double[] squares = new double[count];
        List<ConvexSum> parts = [];
        foreach ((TradeMenu menu, Choice[] all) in menus.Zip(choices))
        {
            double idle = all.Length > 1 ? menu.Miss(0) : 0;
            parts.Add(new ConvexSum(SparseVector.Empty, constant: idle));
            foreach (Choice choice in all)
            {
                (double miss, double step) = ((choice.Run.Near * menu.PerUnit) - menu.Wanted, choice.Run.Side * choice.Step * menu.PerUnit);
                parts.Add(Linear(choice, (miss * miss) - idle, 2 * miss * step));
                Set(squares, choice.Steps == None ? None : choice.Steps - first, step * step);
            }
        }

        return count == 0 ? Total(parts)
            : Total(parts).Plus(new ConvexSum(new Term(new Quadratic(FactorOperator.OfDiagonal(squares)), start: first)));
    }

    /// <summary>A run with the size of its step in units, and its two variables where it has them.</summary>
    private readonly record struct Choice(TradeRun Run, double Step, int Steps, int Switch);
}
