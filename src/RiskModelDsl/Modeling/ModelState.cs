using System.Collections.Immutable;
using RiskModelDsl.Expressions;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Modeling;

/// <summary>All that a <see cref="Model"/> says. The layers below the facade read this. It is set only inside <see cref="With"/>.</summary>
internal sealed class ModelState(Scope scope)
{
    public const string AutoBackend = "auto";

    private Mandate? mandate;
    private Goal? goal;

    /// <summary>The market that the model is about.</summary>
    public Market Market => Scope.Market;

    /// <summary>The limits and settings of each solve.</summary>
    public SolverOptions Options { get; set; } = new();

    public Scope Scope { get; set; } = scope;

    public RiskMeasure Risk => Scope.Risk;

    public Objective Objective { get; set; } = new RiskBudgetObjective(ModelVector.Equal);

    /// <summary>The constraints that the user stated.</summary>
    public ImmutableList<Constraint> Constraints { get; set; } = [];

    /// <summary>Null if the user did not say, and then the model is long-only.</summary>
    public bool? StatedLongOnly { get; set; }

    public bool Normalizes { get; set; }

    public double? TargetVolatility { get; set; }

    public ModelVector? Benchmark => Scope.Benchmark is { } weights ? Scope.Held(weights) : null;

    /// <summary>The groups that results add up: the model's own, and then the labels that its risk is budgeted over.</summary>
    public IEnumerable<Group> ReportedGroups => Scope.Groups.Concat(
        Objective is RiskBudgetObjective { Over: Over.Groups } budget ? Partition.LabelsIn(Scope, budget.Budgets) : []);

    /// <summary>The name of the backend, unless <see cref="Solver"/> is set.</summary>
    public string Backend { get; set; } = AutoBackend;

    public ISolver? Solver { get; set; }

    /// <summary>Every constraint in force, each under a name of its own.</summary>
    public Mandate Mandate =>
        mandate ?? Interlocked.CompareExchange(ref mandate, Mandates.Of(Scope, Constraints, StatedLongOnly, Objective), null) ?? mandate;

    /// <summary>The objective in mathematics, with the charges of the soft rules.</summary>
    public Goal Goal => goal ??= Penalties.Charged(Objective.ToGoal(Scope, Mandate), Mandate, Objective.Name);

    /// <summary>Whether a study made this model from the user's, for another market.</summary>
    public bool IsCarriedOver { get; set; }

    /// <summary>Puts the file and line before a warning, if the model was read from one.</summary>
    public Func<Place, string, string>? Locator { get; set; }

    /// <summary>The objectives that were stated in one block with the present one, which replaced them.</summary>
    public string[] ReplacedObjectives => ReferenceEquals(Block.Last, Objective) ? Block.Earlier : [];

    /// <summary>The names that the user gave to constraints.</summary>
    public ImmutableHashSet<string> ConstraintNames { get; set; } = [];

    /// <summary>The last objective of a block that stated several, and the names of the others.</summary>
    public (Objective? Last, string[] Earlier) Block { get; set; }

    /// <summary>A copy, which is changed before anyone else can see it.</summary>
    public ModelState With(Action<ModelState> change)
    {
        var copy = (ModelState)MemberwiseClone();
        (copy.mandate, copy.goal) = (null, null);
        change(copy);
        return copy;
    }
}
