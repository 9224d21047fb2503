using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>
/// The lowered program as the iteration sees it. Variables and rows are nodes of one numbering, each with a level between two bounds.
/// A point holds x at the variables' nodes and the multipliers y at the rows'.
/// </summary>
internal sealed class StandardForm
{
    public const int ObjectiveNode = -1;

    public StandardForm(Lowering lowering, double scale = 1)
    {
        (Lowering, Scale) = (lowering, scale);
        ConvexProgram program = lowering.Reduction.Program;
        int normCount = program.Terms.Count(term => term.Function is Norm);
        Variables = program.VariableCount + normCount;
        Matrix = new KktMatrix(
            Variables, program.Rows.Count, program.Rows.Count(row => row.Body.Linear.Count > EliminationOrder.ShortRow));
        Lower = [.. program.Lower, .. Vectors.Filled(normCount, double.NegativeInfinity), .. program.Rows.Select(row => row.Lower)];
        Upper = [.. program.Upper, .. Vectors.Filled(normCount, double.PositiveInfinity), .. program.Rows.Select(row => row.Upper)];
        Costs = new double[Variables];
        program.Objective.Linear.AddTo(Costs, 1);
        AddTerms(program.Objective, ObjectiveNode);
        for (int r = 0; r < program.Rows.Count; r++)
        {
            // The rows of a subset of the scenarios change places with others on the way.
            bool isConstant = lowering.Subsets.Length == 0 || r < lowering.Source.Rows.Count;
            LinearRows.Add(new Link(Variables + r, program.Rows[r].Body.Linear, isConstant));
            AddTerms(program.Rows[r].Body, Variables + r);
        }

        FixedRows = [.. Enumerable.Range(Variables, program.Rows.Count).Where(IsFixed)];
        Tiers.Choose(this);
        Matrix.Seal(LinearRows);
        Steepness = SteepnessOfVariables();
    }

    public Lowering Lowering { get; }

    /// <summary>What the weights are expected to sum to.</summary>
    public double Scale { get; }

    public int Variables { get; }

    /// <summary>The number of variables and rows.</summary>
    public int Nodes => Lower.Length;

    public double[] Lower { get; }

    public double[] Upper { get; }

    public double[] Costs { get; }

    /// <summary>The nodes of the equalities.</summary>
    public int[] FixedRows { get; }

    /// <summary>The linear parts of the rows; a row may have several.</summary>
    public List<Link> LinearRows { get; } = [];

    public List<SmoothTerm> SmoothTerms { get; } = [];

    public List<NormTerm> Norms { get; } = [];

    /// <summary>The nodes of the rows that have smooth terms.</summary>
    public List<int> CurvedRows { get; } = [];

    public KktMatrix Matrix { get; }

    /// <summary>
    /// For a variable whose domain ends at its bound 0, the q with which its slope grows like x^−q there; NaN for the others.
    /// </summary>
    public double[] Steepness { get; }

    /// <summary>Whether a Newton step's linear model of the residuals can be wrong.</summary>
    public bool IsNonlinear =>
        CurvedRows.Count > 0 || SmoothTerms.Exists(smooth => smooth.Term is not { Function: Quadratic, ScaleVariable: null });

    public bool IsLinearProgram => SmoothTerms.Count == 0 && Norms.Count == 0;

    /// <summary>The linear part of a row that comes after every row with a norm, as those of a CVaR do.</summary>
    public Link LinkOf(int row) => LinearRows[LinearRows.Count - (Nodes - Variables) + row];

    public bool IsFixed(int node) => Lower[node] == Upper[node];

    public bool IsLinearRow(int node) => Lowering.Reduction.Program.Rows[node - Variables].Body.IsLinear;

    /// <summary>Whether a row's terms each read one variable or its two parts, as those of a vector's element do.</summary>
    public bool IsElementwise(int node) =>
        Lowering.Reduction.Program.Rows[node - Variables].Body.Terms.All(term => term is { Dimension: <= 2, Function: not Norm });

    private void AddTerms(ConvexSum sum, int node)
    {
        for (int k = 0; k < sum.Terms.Count; k++)
        {
            if (sum.Terms[k].Function is Norm)
            {
                AddNorm(sum.Terms[k], node);
            }
            else
            {
                AddSmooth(sum.Terms[k], node);
            }
        }
    }

    private void AddNorm(Term term, int node)
    {
        var norm = new NormTerm(term, node, Lowering.Reduction.Program.VariableCount + Norms.Count, Matrix);
        Norms.Add(norm);
        if (node == ObjectiveNode)
        {
            Costs[norm.Height] = norm.Cost;
        }
        else
        {
            LinearRows.Add(new Link(node, SparseVector.Unit(norm.Height, norm.Cost), isConstant: true));
        }
    }

    private void AddSmooth(Term term, int node)
    {
        SmoothTerms.Add(new SmoothTerm(term, node, Matrix));
        if (node != ObjectiveNode)
        {
            Matrix.Links.Add(SmoothTerms[^1].Gradient);
            if (CurvedRows.Count == 0 || CurvedRows[^1] != node)
            {
                CurvedRows.Add(node);
            }
        }
    }

    private double[] SteepnessOfVariables()
    {
        double[] steepness = Vectors.Filled(Variables, double.NaN);
        foreach (SmoothTerm smooth in SmoothTerms)
        {
            double q = smooth.Term.Function is PowerBarrier barrier ? barrier.Q : 0;
            foreach (int i in smooth.Steep.Select(index => smooth.Term.Start + index).Where(variable => Lower[variable] == 0))
            {
                steepness[i] = double.MaxNumber(steepness[i], q);
            }
        }

        return steepness;
    }
}
