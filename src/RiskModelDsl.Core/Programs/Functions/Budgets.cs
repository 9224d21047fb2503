using System.Numerics.Tensors;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Programs;

/// <summary>
/// Budgets b and their logarithms. A budget may be far below the smallest double while b^q is not, so the logarithm rules.
/// </summary>
internal sealed class Budgets
{
    private double[]? logarithms;

    private Budgets(double[] values, double[]? logarithms)
    {
        Values = values;
        this.logarithms = logarithms;
        AllPositive = logarithms is null ? Vectors.Min(values) > 0 : Vectors.Min(logarithms) > double.NegativeInfinity;
    }

    public double[] Values { get; }

    /// <summary>ln b, and −∞ for no budget.</summary>
    public double[] Logarithms => logarithms ??= Vectors.Log(Values);

    public bool AllPositive { get; }

    public int Count => Values.Length;

    /// <summary>Keeps the array.</summary>
    public static Budgets Of(double[] values) => new(values, null);

    /// <summary>Budgets proportional to exp(logarithms), rescaled to sum to 1.</summary>
    public static Budgets FromLogarithms(double[] logarithms)
    {
        double total = Vectors.LogSumExp(logarithms);
        double[] shifted = [.. logarithms.Select(logarithm => logarithm - total)];
        double[] values = new double[shifted.Length];
        TensorPrimitives.Exp<double>(shifted, values);
        return new(values, shifted);
    }

    public bool IsPositive(int index) => Values[index] > 0 || (logarithms is not null && logarithms[index] > double.NegativeInfinity);
}
