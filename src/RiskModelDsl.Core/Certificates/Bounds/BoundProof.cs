using RiskModelDsl.Programs;

namespace RiskModelDsl.Certificates;

/// <summary>
/// The proof of an integer program's lower bound, checked as a search goes, so that no tree is kept. It holds the open regions itself.
/// A region leaves it only by being split into two that cover it, or by being closed at the bound that was checked for it. So the leaves
/// always cover every choice, and a region that a search forgets holds the bound down. Any thread may call it.
/// </summary>
internal sealed class BoundProof
{
    private readonly Lock gate = new();
    private readonly Dictionary<Region, double> open = [];
    private readonly Lazy<(DisjunctiveForm Form, double[] SlopeSizes)> structure;
    private (BoundProof Proof, double Cap, double Level)? lemma;
    private double lemmaBound = double.NegativeInfinity;
    private double closedBound = double.PositiveInfinity;

    public BoundProof(ConvexProgram program)
    {
        Program = program;
        structure = new(() => (
            new DisjunctiveForm(program),
            [.. program.Rows.Select(row => row.Body.SlopeSize()), program.Objective.SlopeSize() is > 0 and var size ? size : 1]));
        open[Root] = double.NegativeInfinity;
    }

    public ConvexProgram Program { get; }

    public DisjunctiveForm Form => structure.Value.Form;

    /// <summary>Every choice.</summary>
    public Region Root { get; } = new(null, -1, 0, 0);

    /// <summary>Whether a backend has taken it up.</summary>
    public bool IsBegun => structure.IsValueCreated;

    /// <summary>No feasible point has a smaller objective. It is +∞ if no point is feasible.</summary>
    public double Bound
    {
        get
        {
            lock (gate)
            {
                lemmaBound = lemma is var (proof, cap, level) && proof.Bound > cap ? Math.Max(lemmaBound, level) : lemmaBound;
                return Math.Max(lemmaBound, open.Values.Aggregate(closedBound, Math.Min));
            }
        }
    }

    /// <summary>
    /// Begins the proof for the program's <see cref="QuadraticCap"/>, exchanged with the objective at this level. Once its bound is
    /// above the cap, the level is a bound here.
    /// </summary>
    public BoundProof Beyond(double level)
    {
        QuadraticCap cap = QuadraticCap.Of(Form.Program) ?? throw new InvalidOperationException("The program has no lone quadratic cap.");
        var proof = new BoundProof(cap.Exchanged(level));
        lock (gate)
        {
            (lemmaBound, lemma) = (Bound, (proof, cap.Cap, level));
        }

        return proof;
    }

    /// <summary>The bound that has been checked for an open region.</summary>
    public double BoundOf(Region region)
    {
        lock (gate)
        {
            return open[region];
        }
    }

    /// <summary>Divides a region into the choices with an integer variable at most a whole number, and those with it above.</summary>
    public (Region Below, Region Above) Split(Region region, int variable, double most)
    {
        if (!Form.IsInteger[variable] || !double.IsInteger(most) || most + 1 == most)
        {
            throw new ArgumentException("Only an integer variable can be split, and only at a whole number.");
        }

        var below = new Region(region, variable, double.NegativeInfinity, most);
        var above = new Region(region, variable, most + 1, double.PositiveInfinity);
        lock (gate)
        {
            open[below] = open[above] = open[region];
            open.Remove(region);
        }

        return (below, above);
    }

    /// <summary>Makes a region a leaf, at the bound that it has.</summary>
    public void Close(Region region) => Replace(region, null, 0, BoundOf(region));

    /// <summary>
    /// Raises a region's bound to what the witness proves, and closes the parts of it that are infeasible or no better than the cutoff.
    /// Returns the open region that is left, if any is.
    /// </summary>
    public Region? Tighten(Region region, Witness witness, double cutoff)
    {
        Restriction restriction = region.Of(Form);
        if (restriction.IsEmpty)
        {
            return Replace(region, null, 0, double.PositiveInfinity);
        }

        if (witness.Solution.Point.Length != Program.VariableCount || witness.Solution.Multipliers.Length != Program.Rows.Count)
        {
            return region;
        }

        var minorant = new Minorant(restriction, witness, structure.Value.SlopeSizes);
        double inherited = BoundOf(region), leaves = double.PositiveInfinity;
        double Proved(double bound) => Math.Max(
            inherited, !witness.IsOfInfeasibility ? bound : bound > 0 ? double.PositiveInfinity : double.NegativeInfinity);
        bool Closes(double bound)
        {
            double proved = Proved(bound);
            leaves = proved >= cutoff ? Math.Min(leaves, proved) : leaves;
            return proved >= cutoff;
        }

        Region? rest = Closes(minorant.Bound) ? null
            : double.IsFinite(minorant.Bound) ? Trimmed(region, restriction, minorant, Closes)
            : region;
        return Replace(region, rest, Proved(minorant.Bound), leaves);
    }

    // Reduced-cost fixing: each is a split, one side of which the same witness closes.
    private Region Trimmed(Region region, Restriction restriction, Minorant minorant, Func<double, bool> closes)
    {
        const double Endless = double.PositiveInfinity;
        for (int j = 0; j < Form.Disjunctions.Length; j++)
        {
            (Disjunction disjunction, int left) = (Form.Disjunctions[j], restriction.PiecesLeft(j));
            foreach (int variable in disjunction.Switches)
            {
                int on = Form.PiecesWhenOn[variable];
                region = (left & on) == 0 || (left & ~on) == 0 ? region
                    : closes(minorant.BoundWithin(j, on, -Endless, Endless)) ? new Region(region, variable, 0, 0)
                    : closes(minorant.BoundWithin(j, ~on, -Endless, Endless)) ? new Region(region, variable, 1, 1)
                    : region;
            }

            if (disjunction.IsInteger && minorant.Minimiser(j) is var at && double.IsInteger(at))
            {
                (double least, double most) = restriction.Range(disjunction.Lead);
                bool isLeast = at > least && closes(minorant.BoundWithin(j, -1, -Endless, at - 1));
                bool isMost = at < most && closes(minorant.BoundWithin(j, -1, at + 1, Endless));
                region = isLeast || isMost ? new Region(region, disjunction.Lead, isLeast ? at : least, isMost ? at : most) : region;
            }
        }

        return region;
    }

    private Region? Replace(Region region, Region? rest, double boundOfRest, double boundOfLeaves)
    {
        lock (gate)
        {
            if (!open.Remove(region))
            {
                throw new ArgumentException("The region is not open.", nameof(region));
            }

            closedBound = Math.Min(closedBound, boundOfLeaves);
            if (rest is not null)
            {
                open[rest] = boundOfRest;
            }
        }

        return rest;
    }
}
