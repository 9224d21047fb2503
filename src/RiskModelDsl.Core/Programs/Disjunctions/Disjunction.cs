namespace RiskModelDsl.Programs;

/// <summary>One setting of a disjunction's switches, and the interval that its rows then leave to the lead variable.</summary>
/// <param name="Setting">Bit k is the value of switch k.</param>
/// <param name="Lower">The least value of the lead.</param>
/// <param name="Upper">The greatest.</param>
internal readonly record struct Piece(int Setting, double Lower, double Upper)
{
    public bool IsOn(int position) => ((Setting >> position) & 1) != 0;
}

/// <summary>A variable with the binaries that only switch it, such as a weight that is 0 or at least 1%. It lies in one piece.</summary>
/// <param name="Lead">The variable.</param>
/// <param name="IsInteger">Whether it must be a whole number.</param>
/// <param name="Switches">The binaries; there may be none.</param>
/// <param name="Pieces">The settings that its own rows allow.</param>
internal sealed record Disjunction(int Lead, bool IsInteger, int[] Switches, Piece[] Pieces)
{
    /// <summary>The pieces in which a switch is on, one bit for each.</summary>
    public int PiecesWith(int position)
    {
        int pieces = 0;
        for (int p = 0; p < Pieces.Length; p++)
        {
            pieces |= Pieces[p].IsOn(position) ? 1 << p : 0;
        }

        return pieces;
    }
}
