namespace RiskModelDsl;

/// <summary>The distance between two clusters, where that between two assets is √((1 − ρ)/2).</summary>
public enum Linkage
{
    /// <summary>That of their nearest members.</summary>
    [System.Diagnostics.CodeAnalysis.SuppressMessage("Naming", "CA1720", Justification = "It is the field's name for this linkage.")]
    Single,

    /// <summary>The mean over their pairs of members.</summary>
    Average,

    /// <summary>That of their furthest members.</summary>
    Complete,

    /// <summary>Ward's: by how much joining them adds to the squared distances within clusters.</summary>
    Ward,
}

/// <summary>Where hierarchical risk parity splits a part in two.</summary>
public enum HierarchicalSplit
{
    /// <summary>López de Prado's: the first ⌊n/2⌋ of its leaves against the rest. It depends on the order of the assets.</summary>
    Halves,

    /// <summary>Along the tree's own branches.</summary>
    Tree,
}
