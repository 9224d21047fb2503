using RiskModelDsl.Expressions;

namespace RiskModelDsl;

// The words for cash and for stresses.
public static partial class Quantities
{
    /// <summary>1 − Σx. Below 0 it is borrowed. It is 0 unless the model has cash, or a budget of its own.</summary>
    public static Quantity Cash { get; } = Of(DeskWords.Cash);

    /// <summary>−rᵀx, for the returns r of one of the model's stresses.</summary>
    public static Quantity Loss(string stress) => Of(DeskWords.Loss, new Name(stress));
}
