using static System.FormattableString;

namespace RiskModelDsl.Modeling;

/// <summary>How far an integer search has come, in the user's objective.</summary>
/// <param name="Nodes">The backend's iterations so far.</param>
/// <param name="Incumbent">The best objective found.</param>
/// <param name="Bound">The best that there could be, if that is known yet.</param>
internal readonly record struct SearchState(int Nodes, double Incumbent, double? Bound)
{
    public double? Gap => Bound is double bound ? Figure.Of(Math.Abs((Incumbent - bound) / Incumbent)) : null;

    public override string ToString() => Invariant($"best {Incumbent:G6}")
        + (Bound is double bound ? Invariant($", bound {bound:G6}") : "")
        + (Gap is double gap ? Invariant($", gap {100 * gap:0.00}%") : "")
        + Invariant($", {Nodes:N0} nodes");
}
