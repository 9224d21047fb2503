using RiskModelDsl.Expressions;

namespace RiskModelDsl.Compilation;

/// <summary>A non-convex part of a problem: a smooth map g of the weights.</summary>
internal abstract record Link(ShareMap Map);

/// <summary>Weight · Σ g² is a term of the objective.</summary>
internal sealed record SquaresLink(ShareMap Map, double Weight) : Link(Map);

/// <summary>The variables from Start on equal g / Unit, less the free variable Offset if there is one.</summary>
internal sealed record VariablesLink(ShareMap Map, int Start, double Unit, int? Offset) : Link(Map);

/// <summary>The objective is Gini's index, or entropy, of g. It is the last link.</summary>
internal sealed record IndexLink(ShareMap Map, ConcentrationIndex Index) : Link(Map);
