using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Compilation;

// The order of the work: the rules, then the goal, then the program that they make.
internal sealed partial class Compiler
{
    /// <param name="problem">A problem whose goal is a sum or a ratio.</param>
    /// <param name="boundsAsRows">A box that is to become rows, so that it can be relaxed.</param>
    public static Compiled Compile(Problem problem, Rule? boundsAsRows = null)
    {
        var compiler = new Compiler(problem, boundsAsRows);
        var lowering = new Lowering(compiler);
        compiler.ReserveBenchmark();
        for (int k = 0; k < problem.Mandate.Count; k++)
        {
            compiler.rule = problem.Mandate[k];
            RuleLowering.Add(compiler.rule.Limit, compiler, lowering);
        }

        compiler.rule = null;
        _ = problem.ChoosesNames ? compiler.FirstSwitch : 0;
        if (problem.Goal is SumGoal { Budgeting: { Split.Factors: { } factors, Signs: { } signs } })
        {
            compiler.KeepSides(factors, signs);
        }

        return problem.Goal is RatioGoal ratio
            ? compiler.Finish(
                ratio.IsInverse ? BoundRisk.Volatility(problem.Scope.Market).ToSum() : compiler.Risk(),
                Divisor.Of(ratio.Denominator, compiler))
            : compiler.Finish(lowering.Of(compiler.WithoutSquares(((SumGoal)problem.Goal).Expression)), null);
    }

    // A term reads one run of variables, so the one that stands for the benchmark's column must come right after the weights.
    private void ReserveBenchmark()
    {
        if (Scope.Market.Benchmark is not null
            && problem.Expressions.SelectMany(expression => expression.Nodes()).Any(node => node is Deviation { ShortBenchmark: not 0 }))
        {
            AddVariables(1, 0, 0);
        }
    }

    private IEnumerable<int> IntegerVariables() =>
        Enumerable.Range(firstSwitch ?? 0, firstSwitch is null ? 0 : AssetCount).Concat(switchboard?.Integers ?? []);

    private Compiled Finish(ConvexSum objective, Divisor? divisor)
    {
        Term? norm = objective is { Linear.Count: 0, Constant: 0, Terms: [{ Function: Norm } only] }
            && !links.Exists(link => link is SquaresLink)
            ? only
            : null;
        objective = norm is null ? objective : new ConvexSum(norm.Squared());
        var program = new ConvexProgram(
            objective,
            helpers.Count == 0 ? lower : [.. lower, .. helpers.Select(bounds => bounds.Lower)],
            helpers.Count == 0 ? upper : [.. upper, .. helpers.Select(bounds => bounds.Upper)],
            rows,
            firstSwitch is null && switchboard is null ? null : [.. IntegerVariables().Order()]);
        return new Compiled(problem, flips is null ? program : SignFlip.Apply(program, flips), sources)
        {
            Divisor = divisor,
            IsSquared = norm is not null,
            Flips = flips,
            RiskTerms = riskTerms,
            Definitions = definitions,
            Blocks = blocks,
            ExposureUnit = exposureUnit,
            BoundingRules = boundingRules,
            PinningRules = pinningRules,
            Links = links,
            FirstSwitch = firstSwitch,
            Switchboard = switchboard,
            MinPosition = minPosition,
        };
    }
}
