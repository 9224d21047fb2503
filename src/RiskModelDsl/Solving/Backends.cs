using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;
using RiskModelDsl.Modeling;
using RiskModelDsl.Programs;
using RiskModelDsl.Solvers;

namespace RiskModelDsl;

/// <summary>The backends that a model or a model file can name. The optional ones are loaded when they are first needed.</summary>
public static class Backends
{
    internal const string Auto = ModelState.AutoBackend;
    internal const string BranchAndBound = "branch_and_bound";
    internal const string OrTools = "or_tools";
    internal const string Z3 = "z3";

    private static readonly string[] BuiltIn =
        [Auto, "newton", "coordinate", "mm", "sca", "fixed_point", "interior_point", BranchAndBound, OrTools, Z3];

    /// <summary>The built-in names, then those that were registered.</summary>
    public static IReadOnlyList<string> Names => [.. BuiltIn, .. Added.Solvers.Keys.Order(StringComparer.Ordinal)];

    /// <summary>
    /// Makes a backend of your own available under its name. It replaces an earlier one of that name, but no built-in one.
    /// </summary>
    public static void Register(ISolver solver)
    {
        if (string.IsNullOrWhiteSpace(solver.Name) || BuiltIn.Contains(solver.Name, StringComparer.OrdinalIgnoreCase))
        {
            throw new ModelException($"A backend cannot be registered under the name '{solver.Name}', which is empty or built in.");
        }

        Added.Solvers[solver.Name] = solver;
    }

    /// <summary>The name as it is registered.</summary>
    internal static string Known(string name) =>
        Names.FirstOrDefault(known => known.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase))
        ?? throw new ModelException($"{Spelling.Misspelt("solver", name, Names)} The choices are {Spelling.List(Names)}.");

    /// <summary>
    /// The backend of a known name other than auto. One whose package is missing refuses everything, and says which to add.
    /// </summary>
    internal static ISolver Get(string name) => name switch
    {
        "newton" => new NewtonSolver(),
        "coordinate" => new CoordinateSolver(),
        "mm" => new MmSolver(),
        "sca" => new ScaSolver(),
        "fixed_point" => new FixedPointSolver(),
        "interior_point" => new InteriorPointSolver(),
        BranchAndBound => new BranchAndBoundSolver(),
        OrTools => Load(name, "OrTools", Type.GetType("RiskModelDsl.Solvers.OrToolsSolver, RiskModelDsl.Solvers.OrTools")),
        Z3 => Load(name, "Z3", Type.GetType("RiskModelDsl.Solvers.Z3Solver, RiskModelDsl.Solvers.Z3")),
        _ => Added.Solvers[name],
    };

    // Each type's name is one constant where it is looked up, and its constructor is asked for here, so that a trimmer keeps both.
    private static ISolver Load(
        string name,
        string package,
        [DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicParameterlessConstructor)] Type? type) =>
        type is null ? new Missing(name, $"RiskModelDsl.Solvers.{package}") : (ISolver)Activator.CreateInstance(type)!;

    private static class Added
    {
        public static readonly ConcurrentDictionary<string, ISolver> Solvers = new(StringComparer.Ordinal);
    }

    private sealed class Missing(string name, string package) : ISolver
    {
        public string Name => name;

        public string Refusal(ConvexProgram program) => $"it is not installed; add the package {package}";

        public Solution Solve(ConvexProgram program, SolveSettings settings, CancellationToken cancellation) =>
            new(StopReason.Failed) { Message = Refusal(program) };
    }
}
