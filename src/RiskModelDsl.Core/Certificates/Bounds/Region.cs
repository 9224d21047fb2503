using RiskModelDsl.Programs;

namespace RiskModelDsl.Certificates;

/// <summary>The choices of the parent region in which one integer variable lies between two whole numbers.</summary>
internal sealed class Region(Region? parent, int variable, double least, double most)
{
    private readonly Region? parent = parent;
    private readonly (int Variable, double Least, double Most) range = (variable, least, most);

    public Restriction Of(DisjunctiveForm form)
    {
        var restriction = new Restriction(form);
        for (Region region = this; region.parent is not null; region = region.parent)
        {
            restriction.Keep(region.range.Variable, region.range.Least, region.range.Most);
        }

        return restriction;
    }
}

/// <summary>What a search offers as the reason for a region's bound. Nothing in it needs to be right for the bound to be true.</summary>
/// <param name="Solution">The point at which the functions are replaced by tangents, the multipliers, and the duals at kinks.</param>
internal sealed record Witness(Solution Solution)
{
    /// <summary>Whether the multipliers are a Farkas witness, in which the objective plays no part.</summary>
    public bool IsOfInfeasibility { get; init; }

    /// <summary>Curvature that is kept where the rest of the objective is replaced by its tangent.</summary>
    public StrongConvexity? Convexity { get; init; }
}
