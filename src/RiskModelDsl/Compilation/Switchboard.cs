using RiskModelDsl.Expressions;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Compilation;

/// <summary>A linear form that is at most 0, or is 0, unless a binary frees it. Its rows need bounds, so they are added later.</summary>
/// <param name="Form">The form.</param>
/// <param name="Switch">The binary.</param>
/// <param name="FreesWhenOn">Whether it frees the form at 1, or at 0.</param>
/// <param name="IsTwoSided">Whether the form is 0 while it is not free.</param>
internal sealed record Tie(ConvexSum Form, int Switch, bool FreesWhenOn, bool IsTwoSided);

/// <summary>Values for the switches of a problem, which with rules that hold the elements to them leave it continuous.</summary>
/// <param name="Held">For each asset, whether it counts as held.</param>
/// <param name="Switches">For each element of a sum. The switches of a sum that is not here are on.</param>
internal sealed record IntegerChoice(bool[] Held, IReadOnlyDictionary<SwitchedSum, bool[]> Switches);

/// <summary>The integer variables of a program, other than those that say which assets are held.</summary>
internal sealed class Switchboard
{
    /// <summary>The switches and the user's integer variables.</summary>
    public List<int> Integers { get; } = [];

    public List<Tie> Ties { get; } = [];

    /// <summary>The switch of each element. Equal elements of two sums share theirs.</summary>
    public OrderedDictionary<SwitchedSum, int[]> Switches { get; } = [];
}
