using RiskModelDsl.Certificates;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.BranchAndBound;

/// <summary>A coefficient in one of a model's rows.</summary>
internal readonly record struct Entry(int Row, double Value);

/// <summary>What a piece adds to the objective and to the rows, by its switches and by the absolute values that are linear on it.</summary>
/// <param name="Setting">That of its switches.</param>
/// <param name="Cost">A constant in the objective.</param>
/// <param name="Slope">A coefficient of the lead there.</param>
/// <param name="Entries">Constants in the rows.</param>
/// <param name="Slopes">Coefficients of the lead there.</param>
internal readonly record struct PieceTerms(int Setting, double Cost, double Slope, Entry[] Entries, Entry[] Slopes);

/// <summary>
/// A quadratic program over disjunctions: xᵀRx + Σ (cⱼxⱼ + dⱼ(xⱼ − oⱼ)² + the cost of j's piece), under the coupling rows, where x holds
/// the leads. The moduli d are the checked part of the diagonal, and R is the rest.
/// </summary>
internal sealed class QuadraticModel
{
    // The rows that bind are factorised densely, so with more equations than this the interior-point method is quicker.
    private const int MostEquations = 160;

    // The proximal term that makes every direction curved, as a share of the usual curvature.
    private const double Proximal = 1e-6;

    private readonly Term[] terms;
    private readonly double[]?[] columns;
    private readonly int[] owner;

    private QuadraticModel(DisjunctiveForm form, StrongConvexity convexity)
    {
        ConvexProgram program = form.Program;
        (Form, Convexity, Disjunctions, RowPlaces, owner) = (form, convexity, form.Disjunctions, form.CouplingRows, form.Owner);
        terms = [.. program.Objective.Terms.Where(term => term.Function is Quadratic)];
        Rows = [.. RowPlaces.Select(r => program.Rows[r])];
        Scale = program.Objective.SlopeSize() is > 0 and var scale ? scale : 1;
        columns = new double[Count][];

        double[] costs = new double[program.VariableCount];
        program.Objective.Linear.AddTo(costs, 1);
        List<Entry>[] entries = EntriesByVariable(program.VariableCount);
        Entries = [.. Disjunctions.Select(each => entries[each.Lead].ToArray())];
        FirstPiece = new int[Count + 1];
        for (int j = 0; j < Count; j++)
        {
            FirstPiece[j + 1] = FirstPiece[j] + Disjunctions[j].Pieces.Length;
        }

        Pieces = [.. Disjunctions.SelectMany(each => each.Pieces.Select(piece => TermsOf(each, piece, costs, entries)))];
        Slopes = [.. Disjunctions.Select(each => costs[each.Lead])];
        Moduli = [.. Disjunctions.Select(each => convexity.Moduli[each.Lead])];
        (Origins, Diagonal, IsCoupled) = (new double[Count], new double[Count], new bool[Count]);
        ReadQuadratics();
        IsLattice = [.. Disjunctions.Select((each, j) => each.IsInteger && !IsCoupled[j] && Moduli[j] > 0)];
        Damping = [.. Disjunctions.Select((each, j) => Proximal * Math.Max(Diagonal[j], Scale / Math.Pow(Width(each), 2)))];

        Origin = new double[program.VariableCount];
        for (int j = 0; j < Count; j++)
        {
            Origin[Disjunctions[j].Lead] = Origins[j];
        }

        Constant =
            new ConvexSum(program.Objective.Linear, terms, program.Objective.Constant).Value(Origin) - Vectors.Dot(Slopes, Origins);
    }

    public DisjunctiveForm Form { get; }

    public StrongConvexity Convexity { get; }

    public Disjunction[] Disjunctions { get; }

    public int Count => Disjunctions.Length;

    /// <summary>The coupling rows.</summary>
    public Row[] Rows { get; }

    /// <summary>Where they stand in the program.</summary>
    public int[] RowPlaces { get; }

    /// <summary>Each lead's coefficients.</summary>
    public Entry[][] Entries { get; }

    /// <summary>Those of all the disjunctions, one after another.</summary>
    public PieceTerms[] Pieces { get; }

    public int[] FirstPiece { get; }

    public double Constant { get; }

    public double[] Slopes { get; }

    public double[] Moduli { get; }

    public double[] Origins { get; }

    /// <summary>The program's point with each lead at its origin.</summary>
    public double[] Origin { get; }

    /// <summary>The objective's second derivative in each lead.</summary>
    public double[] Diagonal { get; }

    /// <summary>Whether a lead has a part in R.</summary>
    public bool[] IsCoupled { get; }

    /// <summary>Whether a lead is relaxed to mixtures of whole numbers, which cost more than the parabola between them.</summary>
    public bool[] IsLattice { get; }

    public double[] Damping { get; }

    /// <summary>The size of the objective's slopes.</summary>
    public double Scale { get; }

    public double ShareDamping => Proximal * Scale;

    /// <summary>Whether the objective is quadratic and the rows are linear and not too many, but for absolute values.</summary>
    public static bool Takes(DisjunctiveForm form) =>
        form.Program.Objective.Terms.All(term => term is { Function: Quadratic, ScaleVariable: null } || form.Absorbs(term))
        && form.Program.Rows.All(row => row.Body.Terms.All(form.Absorbs))
        && form.CouplingRows.Count(r => form.Program.Rows[r].IsEquality) <= MostEquations;

    /// <summary>Null if it does not take the program.</summary>
    public static QuadraticModel? Of(DisjunctiveForm form, StrongConvexity convexity) => Takes(form) ? new(form, convexity) : null;

    /// <summary>A column of 2R. It is formed when it is first needed, since few names are ever held.</summary>
    public double[] Column(int j) => columns[j] ??= FormColumn(j);

    /// <summary>dⱼ(x − oⱼ)² and the piece's cost.</summary>
    public double OwnCost(int j, int piece, double x) =>
        (Moduli[j] * (x - Origins[j]) * (x - Origins[j])) + Pieces[piece].Cost + (Pieces[piece].Slope * x);

    // Continuous variables sum to about 1, while whole numbers of lots may run to millions.
    private static double Width(Disjunction disjunction) => !disjunction.IsInteger || disjunction.Pieces.Length == 0 ? 1
        : Math.Clamp(disjunction.Pieces.Max(piece => piece.Upper) - disjunction.Pieces.Min(piece => piece.Lower), 1, 1e3);

    private PieceTerms TermsOf(Disjunction disjunction, Piece piece, double[] costs, List<Entry>[] entries)
    {
        int[] on = [.. disjunction.Switches.Where((_, k) => piece.IsOn(k))];
        Kink[] charged = Array.FindAll(disjunction.Kinks, kink => kink.Row == Kink.InObjective);
        Kink[] bounded = Array.FindAll(disjunction.Kinks, kink => kink.Row != Kink.InObjective);
        Entry EntryOf(Kink kink, double factor) => new(Array.BinarySearch(RowPlaces, kink.Row), factor * kink.SlopeOn(piece));
        return new PieceTerms(
            piece.Setting,
            on.Sum(i => costs[i]) - charged.Sum(kink => kink.SlopeOn(piece) * kink.Center),
            charged.Sum(kink => kink.SlopeOn(piece)),
            [.. on.SelectMany(i => entries[i]), .. bounded.Select(kink => EntryOf(kink, -kink.Center))],
            [.. bounded.Select(kink => EntryOf(kink, 1))]);
    }

    private List<Entry>[] EntriesByVariable(int count)
    {
        List<Entry>[] entries = [.. Enumerable.Range(0, count).Select(_ => new List<Entry>())];
        for (int r = 0; r < Rows.Length; r++)
        {
            SparseVector row = Rows[r].Body.Linear;
            for (int k = 0; k < row.Count; k++)
            {
                entries[row.Indices[k]].Add(new Entry(r, row.Values[k]));
            }
        }

        return entries;
    }

    // A lone square keeps its centre as the origin: expanding it would cancel badly at large numbers of lots.
    private void ReadQuadratics()
    {
        double[] pulls = new double[Count];
        foreach (Term term in terms)
        {
            SymmetricOperator matrix = ((Quadratic)term.Function).Operator;
            double[] pull = term.Center.IsEmpty ? new double[term.Dimension] : matrix.Apply(term.Center);
            for (int i = 0; i < term.Dimension; i++)
            {
                int j = owner[term.Start + i];
                pulls[j] += term.Weight * pull[i];
                Diagonal[j] += 2 * term.Weight * matrix.Diagonal[i];
                IsCoupled[j] |= matrix is not FactorOperator { FactorCount: 0 } && matrix.Diagonal[i] > 0;
            }
        }

        for (int j = 0; j < Count; j++)
        {
            (Slopes[j], Origins[j]) = IsCoupled[j] || Moduli[j] == 0 ? (Slopes[j] - (2 * pulls[j]), 0) : (Slopes[j], pulls[j] / Moduli[j]);
        }
    }

    private double[] FormColumn(int j)
    {
        double[] column = new double[Count];
        int lead = Disjunctions[j].Lead;
        foreach (Term term in terms.Where(term => lead >= term.Start && lead < term.Start + term.Dimension))
        {
            double[] part = new double[term.Dimension];
            ((Quadratic)term.Function).Operator.CopyColumn(lead - term.Start, part);
            for (int i = 0; i < part.Length; i++)
            {
                column[owner[term.Start + i]] += 2 * term.Weight * part[i];
            }
        }

        column[j] -= 2 * Moduli[j];
        return column;
    }
}
