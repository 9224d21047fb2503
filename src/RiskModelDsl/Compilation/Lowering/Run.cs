using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Compilation;

/// <summary>The run of variables that a term reads. Element k is Slopes[k] × (the variable at Places[k], less its centre).</summary>
/// <param name="Start">The run's first variable.</param>
/// <param name="Length">The number of variables, some of which no element may read.</param>
/// <param name="Places">Each element's variable, from the start.</param>
/// <param name="Slopes">Each element's coefficient.</param>
/// <param name="Center">One number for each variable; null for 0.</param>
internal sealed record Run(int Start, int Length, int[] Places, double[] Slopes, double[]? Center)
{
    public static Run Of(int start, int length, double scale) =>
        new(start, length, Vectors.Range(length), Vectors.Filled(length, scale), null);

    /// <summary>One element, where there is no centre.</summary>
    public ConvexSum Form(int k) => new(SparseVector.Unit(Start + Places[k], Slopes[k]));

    /// <summary>A number for each variable, from the index and the slope of the element that reads it.</summary>
    public double[] Spread(Func<int, double, double> figure, double elsewhere = 0)
    {
        double[] figures = Vectors.Filled(Length, elsewhere);
        for (int k = 0; k < Places.Length; k++)
        {
            figures[Places[k]] = figure(k, Slopes[k]);
        }

        return figures;
    }

    public ConvexSum Term(ConvexFunction function, double weight = 1) => new(new Term(function, weight, Start, Center));
}
