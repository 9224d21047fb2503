using System.Collections.Immutable;
using RiskModelDsl.Expressions;
using RiskModelDsl.Facade;
using RiskModelDsl.Modeling;
using RiskModelDsl.Programs;
using RiskModelDsl.Solving;

namespace RiskModelDsl;

/// <summary>
/// A portfolio problem in the user's words. It is immutable: each method returns a new model. Arguments are checked where they are
/// given, and bad ones throw <see cref="ModelException"/>. Unless told otherwise it asks for long-only, fully invested risk parity.
/// </summary>
public sealed partial class Model
{
    internal Model(ModelState state) => State = state;

    /// <summary>The market that the model is about.</summary>
    public Market Market => State.Market;

    /// <summary>The limits and settings of each solve.</summary>
    public SolverOptions Options => State.Options;

    internal ModelState State { get; }

    internal Scope Scope => State.Scope;

    internal RiskMeasure Risk => State.Risk;

    internal Objective Objective => State.Objective;

    internal ImmutableList<Constraint> Constraints => State.Constraints;

    internal bool? StatedLongOnly => State.StatedLongOnly;

    internal bool Normalizes => State.Normalizes;

    internal double? TargetVolatility => State.TargetVolatility;

    internal ModelVector? Benchmark => State.Benchmark;

    internal string Backend => State.Backend;

    internal Mandate Mandate => State.Mandate;

    internal Goal Goal => State.Goal;

    /// <summary>Starts a model.</summary>
    public static Model For(Market market) => new(new ModelState(new Scope(market ?? throw new ArgumentNullException(nameof(market)))));

    /// <summary>Names a set of assets, or a set of factors. A member may be an earlier group, or the label of an attribute.</summary>
    public Model WithGroup(string name, params IEnumerable<string> members) => With(model => model.Scope = Scope.WithGroup(name, members));

    /// <summary>Chooses the risk measure R.</summary>
    public Model WithRisk(RiskMeasure risk)
    {
        risk.Check(Market);
        return In(Scope.WithRisk(risk));
    }

    /// <summary>Whether weights must be at least 0. The constraint's name is <c>long_only</c>.</summary>
    public Model LongOnly(bool longOnly = true) => With(model => model.StatedLongOnly = longOnly);

    /// <summary>Adds constraints. Until one of them bounds or frees <see cref="Quantities.Budget"/>, the weights sum to 1.</summary>
    public Model SubjectTo(params IEnumerable<Constraint> constraints)
    {
        (Scope scope, ImmutableList<Constraint> all, ImmutableHashSet<string> names) = (Scope, Constraints, State.ConstraintNames);
        foreach (Constraint constraint in constraints)
        {
            scope = scope.WithVariablesOf(constraint.Formula);
            Mandates.Check(constraint, scope, names);
            (all, names) = (all.Add(constraint), constraint.Name is { } name ? names.Add(name) : names);
        }

        return With(model => (model.Scope, model.Constraints, model.ConstraintNames) = (scope, all, names));
    }

    /// <summary>With <see cref="Quantities.FreeBudget"/>: divides the solution by its sum before it is reported.</summary>
    public Model Normalize(bool normalize = true) => With(model => model.Normalizes = normalize);

    /// <summary>Also reports the leverage, and the levered weights, that reach this volatility a year.</summary>
    public Model WithLeverage(double volatility)
    {
        Require.Positive(volatility, "leverage: volatility");
        return With(model => model.TargetVolatility = volatility);
    }

    /// <summary>Also reports beta, tracking error and residual volatility against these weights.</summary>
    public Model WithBenchmark(ModelVector weights)
    {
        weights.Resolve(Market.Labels, "benchmark");
        return In(Scope.WithBenchmark(weights));
    }

    /// <summary>
    /// Chooses a backend by one of the <see cref="Backends.Names"/>. A backend that was named is never swapped for another.
    /// </summary>
    public Model WithSolver(string backend)
    {
        string name = Backends.Known(backend);
        return With(model => (model.Backend, model.Solver) = (name, null));
    }

    /// <summary>Chooses this backend.</summary>
    public Model WithSolver(ISolver solver) => With(model => (model.Backend, model.Solver) = (solver.Name, solver));

    /// <summary>Replaces the limits and settings of each solve.</summary>
    public Model WithOptions(SolverOptions options)
    {
        options.Check(Market);
        return With(model => model.Options = options);
    }

    /// <summary>Solves the model afresh. Every outcome is a <see cref="Result"/>, and only cancellation throws.</summary>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public Result Solve(CancellationToken cancellation = default) =>
        Telemetry.Observe(this, () => Pipeline.Solve(State, () => Review, cancellation));

    /// <summary>Solves the model afresh on this backend.</summary>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public Result Solve(ISolver solver, CancellationToken cancellation = default) => WithSolver(solver).Solve(cancellation);

    /// <summary>The model in a few readable lines.</summary>
    public override string ToString() => string.Join('\n', [
        FormattableString.Invariant($"{Objective} on {Market.Assets.Count} assets, with risk as {Risk}"),
        .. Mandate.All.Select(rule => $"  {rule.Name}: {rule.Constraint}")]);

    /// <summary>The same model, carried over to another market.</summary>
    internal Model Rebind(Rebinding rebinding) => With(model =>
    {
        model.IsCarriedOver = true;
        model.Scope = rebinding.Target;
        model.Objective = Objective.Rebind(rebinding);
        model.Constraints = Constraints.ConvertAll(constraint => constraint.Rebind(rebinding));
        model.Options = Options with { Start = Options.Start is null ? null : rebinding.Map(Options.Start, VectorRole.Holdings) };
    });

    /// <summary>The same model with these stated constraints in place of its own.</summary>
    internal Model WithConstraints(IEnumerable<Constraint> constraints) => With(model =>
    {
        model.Constraints = [.. constraints];
        model.ConstraintNames = [.. model.Constraints.Select(constraint => constraint.Name).OfType<string>()];
    });

    internal Model WithObjective(Objective objective)
    {
        Scope scope = Scope.WithVariablesOf(objective.Quantity?.Formula);
        objective.Check(scope);
        return With(model => (model.Scope, model.Objective) = (scope, objective));
    }

    private Model With(Action<ModelState> change) => new(State.With(change));
}
