namespace RiskModelDsl;

internal static class Figure
{
    /// <summary>The number, or null if it is not defined. Adding 0 turns −0 into 0.</summary>
    public static double? Of(double? value) => value is double number && double.IsFinite(number) ? number + 0.0 : null;
}
