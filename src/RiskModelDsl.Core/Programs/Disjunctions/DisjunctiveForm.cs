namespace RiskModelDsl.Programs;

/// <summary>
/// An integer program's variables, sorted into disjunctions. A row within one of them is local, and is absorbed into its pieces.
/// The other rows couple them. Pieces are cut where an absolute value has its kink, so that is linear on each.
/// </summary>
internal sealed class DisjunctiveForm
{
    // Together they allow 32 pieces, one for each bit of a set of pieces.
    private const int MostSwitches = 3;
    private const int MostKinks = 3;

    // Rounding must not empty a piece or take a whole number from it, since that would cut off feasible points.
    private const double Rounding = 1e-12;

    private readonly int[] leadOf;
    private readonly bool absorbsKinks;

    public DisjunctiveForm(ConvexProgram program)
    {
        Program = program;
        IsInteger = new bool[program.VariableCount];
        foreach (int i in program.Integers)
        {
            IsInteger[i] = true;
        }

        leadOf = Numerics.Vectors.Range(program.VariableCount);
        List<int>[] switches = AssignSwitches();
        ILookup<int, int> rowsOf = Enumerable.Range(0, program.Rows.Count).ToLookup(r => OnlyLead(program.Rows[r]));
        CouplingRows = [.. rowsOf[-1]];
        ILookup<int, Kink> kinks = KinksOf(program).ToLookup(pair => pair.Variable, pair => pair.Kink);
        absorbsKinks = kinks.All(ofOne => ofOne.DistinctBy(kink => kink.Center).Count() <= MostKinks);
        Disjunctions = [.. Enumerable.Range(0, leadOf.Length).Where(i => leadOf[i] == i)
            .Select(i => Enumerate(i, [.. switches[i]], [.. rowsOf[i].Select(r => program.Rows[r])], absorbsKinks ? [.. kinks[i]] : []))];
        (Owner, PiecesWhenOn) = (new int[leadOf.Length], new int[leadOf.Length]);
        for (int j = 0; j < Disjunctions.Length; j++)
        {
            Owner[Disjunctions[j].Lead] = j;
            for (int k = 0; k < Disjunctions[j].Switches.Length; k++)
            {
                (Owner[Disjunctions[j].Switches[k]], PiecesWhenOn[Disjunctions[j].Switches[k]]) = (j, Disjunctions[j].PiecesWith(k));
            }
        }
    }

    public ConvexProgram Program { get; }

    /// <summary>In the order of their leads.</summary>
    public Disjunction[] Disjunctions { get; }

    public int[] CouplingRows { get; }

    /// <summary>For each variable.</summary>
    public bool[] IsInteger { get; }

    /// <summary>For each variable, the place of its disjunction.</summary>
    public int[] Owner { get; }

    /// <summary>For each variable that is a switch, the pieces in which it is 1, one bit for each.</summary>
    public int[] PiecesWhenOn { get; }

    public bool IsSwitch(int variable) => leadOf[variable] != variable;

    /// <summary>Whether the disjunctions' kinks stand for the term.</summary>
    public bool Absorbs(Term term) => absorbsKinks && HasKinks(term);

    private static bool HasKinks(Term term) => term is { Function: AbsoluteSum, ScaleVariable: null };

    private static IEnumerable<(int Variable, Kink Kink)> KinksOf(ConvexProgram program) =>
        from r in Enumerable.Range(Kink.InObjective, program.Rows.Count + 1)
        from term in (r == Kink.InObjective ? program.Objective : program.Rows[r].Body).Terms.Where(HasKinks)
        from i in Enumerable.Range(0, term.Dimension)
        let weight = term.Weight * ((AbsoluteSum)term.Function).Costs[i]
        where weight > 0
        select (term.Start + i, new Kink(r, weight, term.Center.IsEmpty ? 0 : term.Center[i]));

    // A binary goes to the first variable with which it has a short row to itself.
    private List<int>[] AssignSwitches()
    {
        bool[] maySwitch = [.. IsInteger.Select((isInteger, i) => isInteger && Program.Lower[i] >= 0 && Program.Upper[i] <= 1)];
        foreach (Term term in Program.Objective.Terms.Where(term => term.Function is Quadratic).Concat(Program.Terms.Where(HasKinks)))
        {
            maySwitch.AsSpan(term.Start, term.Dimension).Clear();
        }

        List<int>[] switches = [.. leadOf.Select(_ => new List<int>())];
        foreach (Row row in Program.Rows.Where(row => row.Body is { IsLinear: true, Linear.Count: <= MostSwitches + 1 }))
        {
            int[] variables = [.. row.Body.Linear.Indices];
            if (Array.FindAll(variables, i => !maySwitch[i]) is [int lead]
                && Array.FindAll(variables, i => leadOf[i] != lead) is var newcomers
                && !Array.Exists(newcomers, IsSwitch) && switches[lead].Count + newcomers.Length <= MostSwitches)
            {
                switches[lead].AddRange(newcomers);
                Array.ForEach(newcomers, i => leadOf[i] = lead);
            }
        }

        return switches;
    }

    private int OnlyLead(Row row)
    {
        ReadOnlySpan<int> variables = row.Body.Linear.Indices;
        int lead = row.Body.IsLinear && !variables.IsEmpty ? leadOf[variables[0]] : -1;
        foreach (int i in variables)
        {
            lead = leadOf[i] == lead ? lead : -1;
        }

        return lead;
    }

    private Disjunction Enumerate(int lead, int[] switches, Row[] rows, Kink[] kinks)
    {
        List<Piece> pieces = [];
        double[] centers = kinks.Length == 0 ? [] : [.. kinks.Select(kink => kink.Center).Order()];
        for (int setting = 0; setting < 1 << switches.Length; setting++)
        {
            if (PieceOf(lead, switches, setting, rows) is not { } rest)
            {
                continue;
            }

            foreach (double center in centers)
            {
                if (center > rest.Lower && center < rest.Upper)
                {
                    pieces.Add(rest with { Upper = IsInteger[lead] ? Math.Floor(center) : center });
                    rest = rest with { Lower = IsInteger[lead] ? Math.Ceiling(center) : center };
                }
            }

            pieces.Add(rest);
        }

        return new Disjunction(lead, IsInteger[lead], switches, [.. pieces], kinks);
    }

    private Piece? PieceOf(int lead, int[] switches, int setting, Row[] rows)
    {
        double ValueOf(int variable) => (setting >> Array.IndexOf(switches, variable)) & 1;
        if (Array.Exists(switches, i => ValueOf(i) < Program.Lower[i] || ValueOf(i) > Program.Upper[i]))
        {
            return null;
        }

        (double lower, double upper) = (Program.Lower[lead], Program.Upper[lead]);
        foreach (Row row in rows)
        {
            (double coefficient, double rest) = (0, 0);
            for (int k = 0; k < row.Body.Linear.Count; k++)
            {
                (int i, double value) = (row.Body.Linear.Indices[k], row.Body.Linear.Values[k]);
                (coefficient, rest) = i == lead ? (value, rest) : (coefficient, rest + (value * ValueOf(i)));
            }

            if (coefficient != 0)
            {
                (double first, double second) = ((row.Lower - rest) / coefficient, (row.Upper - rest) / coefficient);
                (lower, upper) = (Math.Max(lower, Math.Min(first, second)), Math.Min(upper, Math.Max(first, second)));
            }
            else if (Exceeds(row.Lower, rest) || Exceeds(rest, row.Upper))
            {
                return null;
            }
        }

        if (IsInteger[lead])
        {
            (lower, upper) = (Math.Ceiling(lower - Allowance(lower)), Math.Floor(upper + Allowance(upper)));
        }

        // Adding 0 turns −0 into 0.
        return Exceeds(lower, upper) ? null : new Piece(setting, Math.Min(lower, upper) + 0.0, Math.Max(lower, upper) + 0.0);
    }

    private static bool Exceeds(double value, double bound) => value > bound + Allowance(bound);

    private static double Allowance(double value) => double.IsFinite(value) ? Rounding * Math.Max(1, Math.Abs(value)) : 0;
}
