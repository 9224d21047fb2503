namespace RiskModelDsl.Programs;

/// <summary>What bounds on some integer variables leave of each disjunction.</summary>
internal sealed class Restriction
{
    private readonly int[] allowed;
    private readonly double[] lower;
    private readonly double[] upper;

    public Restriction(DisjunctiveForm form)
    {
        int count = form.Disjunctions.Length;
        (Form, allowed, lower, upper) = (form, new int[count], new double[count], new double[count]);
        allowed.AsSpan().Fill(-1);
        lower.AsSpan().Fill(double.NegativeInfinity);
        upper.AsSpan().Fill(double.PositiveInfinity);
    }

    public DisjunctiveForm Form { get; }

    /// <summary>Whether some disjunction has no piece left.</summary>
    public bool IsEmpty
    {
        get
        {
            for (int j = 0; j < allowed.Length; j++)
            {
                if (PiecesLeft(j) == 0)
                {
                    return true;
                }
            }

            return false;
        }
    }

    /// <summary>Keeps an integer variable between two whole numbers, which may be infinite.</summary>
    public void Keep(int variable, double least, double most)
    {
        int j = Form.Owner[variable];
        if (Form.IsSwitch(variable))
        {
            int on = Form.PiecesWhenOn[variable];
            allowed[j] &= (least <= 1 && most >= 1 ? on : 0) | (least <= 0 && most >= 0 ? ~on : 0);
        }
        else
        {
            (lower[j], upper[j]) = (Math.Max(lower[j], least), Math.Min(upper[j], most));
        }
    }

    /// <summary>Sets a disjunction's switches as they are in this piece.</summary>
    public void Choose(int disjunction, int piece) => allowed[disjunction] = Alike(disjunction, piece);

    /// <summary>Whether the pieces that are left all have one setting.</summary>
    public bool IsChosen(int disjunction) =>
        PiecesLeft(disjunction) is var left && (left & ~Alike(disjunction, int.TrailingZeroCount(left))) == 0;

    /// <summary>False if nothing is left of the piece.</summary>
    public bool TryInterval(int disjunction, int piece, out double least, out double most)
    {
        Piece whole = Form.Disjunctions[disjunction].Pieces[piece];
        (least, most) = (double.MaxNative(whole.Lower, lower[disjunction]), double.MinNative(whole.Upper, upper[disjunction]));
        return ((allowed[disjunction] >> piece) & 1) != 0 && least <= most;
    }

    /// <summary>One bit for each piece of which something is left.</summary>
    public int PiecesLeft(int disjunction)
    {
        int left = 0;
        for (int p = 0; p < Form.Disjunctions[disjunction].Pieces.Length; p++)
        {
            left |= TryInterval(disjunction, p, out _, out _) ? 1 << p : 0;
        }

        return left;
    }

    /// <summary>The least and the greatest value that a variable can take.</summary>
    public (double Least, double Most) Range(int variable)
    {
        int j = Form.Owner[variable];
        if (Form.IsSwitch(variable))
        {
            (int left, int on) = (PiecesLeft(j), Form.PiecesWhenOn[variable]);
            return ((left & ~on) != 0 ? 0 : 1, (left & on) != 0 ? 1 : 0);
        }

        (double Least, double Most) range = (double.PositiveInfinity, double.NegativeInfinity);
        for (int p = 0; p < Form.Disjunctions[j].Pieces.Length; p++)
        {
            if (TryInterval(j, p, out double least, out double most))
            {
                range = (Math.Min(range.Least, least), Math.Max(range.Most, most));
            }
        }

        return range;
    }

    private int Alike(int disjunction, int piece)
    {
        (Piece[] pieces, int alike) = (Form.Disjunctions[disjunction].Pieces, 0);
        for (int p = 0; p < pieces.Length; p++)
        {
            alike |= pieces[p].Setting == pieces[piece].Setting ? 1 << p : 0;
        }

        return alike;
    }
}
