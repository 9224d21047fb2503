using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Expressions;

/// <summary>A convex function of the weights that the user gave as code.</summary>
internal abstract record UserFunction(string Name)
{
    public virtual bool NeedsNonNegative => false;

    /// <summary>Whether the user gave second derivatives too.</summary>
    public abstract bool HasCurvature { get; }

    /// <summary>Whether a function of a program is one that <see cref="Bind"/> gave.</summary>
    public static bool IsUsers(ConvexFunction function) => function is IBound;

    /// <summary>The function as a backend sees it, for this many assets.</summary>
    public abstract ConvexFunction Bind(int assets);

    /// <summary>x ↦ f(Px), for the map P with these columns.</summary>
    public virtual UserFunction Through(int assets, IReadOnlyList<SparseVector> columns)
    {
        ConvexFunction function = Bind(assets);
        double[] Original(double[] x)
        {
            double[] original = new double[assets];
            for (int j = 0; j < x.Length; j++)
            {
                columns[j].AddTo(original, x[j]);
            }

            return original;
        }

        double[] Gradient(double[] x)
        {
            double[] gradient = new double[assets];
            function.Gradient(Original(x), gradient);
            return [.. columns.Select(column => column.Dot(gradient))];
        }

        return new SmoothUserFunction(Name, x => function.Value(Original(x)), Gradient, null, function.IsHomogeneous)
        {
            IsOnOrthant = NeedsNonNegative,
        };
    }

    protected interface IBound;
}
