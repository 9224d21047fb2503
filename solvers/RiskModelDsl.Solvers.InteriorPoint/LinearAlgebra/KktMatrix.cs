using System.Numerics.Tensors;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>A positive semidefinite block on a run of variables.</summary>
internal interface IDenseBlock
{
    /// <summary>Adds the block to the lower triangle of a matrix that is indexed by variable.</summary>
    void AddTo(Matrix target);

    /// <summary>Adds the block's product with a vector that is indexed by variable.</summary>
    void AddProduct(ReadOnlySpan<double> vector, Span<double> product);
}

/// <summary>
/// The matrix [H Aᵀ; A −E] of a Newton step, as a diagonal, links and dense blocks. Its nodes are the variables, then the rows, then
/// one for each rank-one term w·aaᵀ of H, which is written as a row a with E = 1/w so that it fills nothing in.
/// </summary>
internal sealed class KktMatrix(int variables, int rows, int longRows)
{
    /// <summary>A diagonal entry of this size holds its node's step at 0, with no change of structure.</summary>
    public const double Rigid = 1e50;

    private LinkSet others = new([]);

    public int Variables => variables;

    /// <summary>The node after the last row.</summary>
    public int FirstRankOne { get; } = variables + rows;

    /// <summary>The number of rows that are too long to be a helper's.</summary>
    public int LongRows => longRows;

    public int Size { get; private set; } = variables + rows;

    /// <summary>The variables below this index are coupled densely.</summary>
    public int CoreSize { get; private set; }

    public List<Link> Links { get; } = [];

    public LinkSet LinearRows { get; private set; } = new([]);

    public List<IDenseBlock> Blocks { get; } = [];

    /// <summary>The nodes that need pivoting, or whose elimination would fill the matrix in.</summary>
    public List<int> Border { get; } = [];

    /// <summary>The covariances that stand in the matrix by their factors.</summary>
    public List<FactorNodes> Factors { get; } = [];

    /// <summary>Rows and factors of the border that are too many to pivot. There are none beside a core.</summary>
    public List<int> DefiniteRows { get; } = [];

    /// <summary>Variables with nothing on the diagonal, which get their pivots from their short rows.</summary>
    public List<int> Unheld { get; } = [];

    /// <summary>Variables that have their rows to themselves. After those rows they fill nothing in, however many they are.</summary>
    public HashSet<int> Hubs { get; } = [];

    public double[] Diagonal { get; private set; } = [];

    /// <summary>What the factorisation adds to the size of each diagonal entry. Refinement takes it out again.</summary>
    public double[] Regularization { get; private set; } = [];

    public int AddBorderNode()
    {
        Border.Add(Size);
        return Size++;
    }

    public void ExtendCore(int end) => CoreSize = Math.Max(CoreSize, end);

    /// <summary>How many of a link's leading entries are a run inside the core.</summary>
    public int CoreRun(Link link) => link.Run == 0 ? 0 : Math.Clamp(CoreSize - link.Entries.Indices[0], 0, link.Run);

    /// <summary>Ends the building of the structure, with the linear parts of the rows.</summary>
    public void Seal(List<Link> linearRows)
    {
        (Diagonal, Regularization) = (new double[Size], new double[Size]);
        (LinearRows, others) = (new LinkSet(linearRows), new LinkSet(Links));
        Links.AddRange(linearRows);
    }

    /// <summary>Gives a rank-one term its weight, which may be 0.</summary>
    public void SetWeight(int node, double weight) => Diagonal[node] = -1 / Math.Max(weight, 1 / Rigid);

    public void Multiply(ReadOnlySpan<double> vector, Span<double> product)
    {
        TensorPrimitives.Multiply(Diagonal, vector, product);
        LinearRows.AddProduct(vector, product, product);
        others.AddProduct(vector, product, product);
        foreach (IDenseBlock block in Blocks)
        {
            block.AddProduct(vector, product);
        }
    }
}
