namespace RiskModelDsl.Expressions;

/// <summary>What the rules of disciplined convex programming (Grant, Boyd and Ye) can tell of a function.</summary>
[Flags]
internal enum Curvature
{
    Unknown = 0,
    Convex = 1,
    Concave = 2,
    Affine = Convex | Concave,
}

[Flags]
internal enum Sign
{
    Unknown = 0,
    NonNegative = 1,
    NonPositive = 2,
    Zero = NonNegative | NonPositive,
}

/// <summary>How a function moves as one argument rises, over the values which that argument's sign allows.</summary>
[Flags]
internal enum Monotonicity
{
    None = 0,
    Increasing = 1,
    Decreasing = 2,
    Constant = Increasing | Decreasing,
}

/// <summary>The kind of solve that an expression calls for. The last kind among its parts rules.</summary>
internal enum Shape
{
    Convex,
    NonConvex,
    Integer,
}
