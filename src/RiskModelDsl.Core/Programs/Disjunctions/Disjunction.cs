namespace RiskModelDsl.Programs;

/// <summary>One setting of a disjunction's switches, and an interval with no kink inside that its rows then leave to the lead.</summary>
/// <param name="Setting">Bit k is the value of switch k.</param>
/// <param name="Lower">The least value of the lead.</param>
/// <param name="Upper">The greatest.</param>
internal readonly record struct Piece(int Setting, double Lower, double Upper)
{
    public bool IsOn(int position) => ((Setting >> position) & 1) != 0;
}

/// <summary>Weight · |x − Center|, in a row or in the objective.</summary>
internal readonly record struct Kink(int Row, double Weight, double Center)
{
    public const int InObjective = -1;

    /// <summary>It is this times x − Center on the piece.</summary>
    public double SlopeOn(Piece piece) => piece.Lower >= Center ? Weight : -Weight;
}

/// <summary>A variable with the binaries that only switch it, such as a weight that is 0 or at least 1%. It lies in one piece.</summary>
/// <param name="Lead">The variable.</param>
/// <param name="IsInteger">Whether it must be a whole number.</param>
/// <param name="Switches">The binaries; there may be none.</param>
/// <param name="Pieces">The settings that its own rows allow, in order.</param>
/// <param name="Kinks">The absolute values of the lead.</param>
internal sealed record Disjunction(int Lead, bool IsInteger, int[] Switches, Piece[] Pieces, Kink[] Kinks)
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
