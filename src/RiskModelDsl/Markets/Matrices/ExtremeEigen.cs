using RiskModelDsl.Numerics;

namespace RiskModelDsl.Markets;

/// <summary>
/// A few eigenpairs at one end of the spectrum, from products alone. They are the Ritz pairs of a block Krylov space that doubles until
/// their residuals vanish; a block of k vectors finds an eigenvalue that is repeated up to k times. For a small matrix the space is whole.
/// </summary>
internal sealed class ExtremeEigen
{
    private const double Tolerance = 1e-11;
    private const int FirstSize = 32;
    private const int MostVectors = 1500;
    private const int MostEntries = 100_000_000;

    // A vector this short after orthogonalisation is round-off: the basis spans an invariant subspace.
    private const double Breakdown = 1e-13;

    private readonly Func<double[], double[]> apply;
    private readonly int dimension;
    private readonly int wanted;
    private readonly List<double[]> basis = [];
    private readonly List<double[]> images = [];
    private readonly Random random = new(1);

    private ExtremeEigen(Func<double[], double[]> apply, int dimension, int wanted)
    {
        this.apply = apply;
        this.dimension = dimension;
        this.wanted = wanted;
    }

    /// <summary>
    /// The largest eigenvalues, in descending order, with unit vectors; null if they could not be told apart from the rest.
    /// </summary>
    public static (double[] Values, Matrix Vectors)? Largest(SymmetricOperator sigma, int count) =>
        new ExtremeEigen(x => sigma.Apply(x), sigma.Dimension, count).Search() is (var values, var vectors, true)
            ? (values, vectors)
            : null;

    /// <summary>The least eigenvalue of the symmetric matrix with this lower triangle.</summary>
    public static double Least(Matrix lower)
    {
        var matrix = new DenseOperator(lower);
        return -new ExtremeEigen(x => Vectors.Scaled(matrix.Apply(x), -1), lower.Rows, 1).Search().Values[0];
    }

    private (double[] Values, Matrix Vectors, bool Converged) Search()
    {
        int most = Math.Min(dimension, Math.Max(4 * wanted, Math.Min(MostVectors, MostEntries / dimension)));
        for (int size = Math.Max(FirstSize, 4 * wanted); ; size *= 2)
        {
            while (basis.Count < Math.Min(size, most))
            {
                Extend();
            }

            (double[] values, Matrix vectors, bool converged) = RitzPairs();
            if (converged || basis.Count == most)
            {
                return (values, vectors, converged || most == dimension);
            }
        }
    }

    // When the space holds the next product already, a random vector opens a new direction.
    private void Extend()
    {
        LongWork.ThrowIfStopped();
        double[] next = basis.Count < wanted ? RandomVector() : [.. images[basis.Count - wanted]];
        while (!TryOrthonormalise(next))
        {
            next = RandomVector();
        }

        basis.Add(next);
        images.Add(apply(next));
    }

    private double[] RandomVector() => [.. Enumerable.Range(0, dimension).Select(_ => random.NextDouble() - 0.5)];

    // Gram-Schmidt twice, which is enough to be orthogonal to rounding.
    private bool TryOrthonormalise(double[] vector)
    {
        double largest = Vectors.MaxMagnitude(vector);
        Vectors.Scale(vector, double.IsNormal(largest) ? 1 / largest : 0);
        for (int pass = 0; pass < 2; pass++)
        {
            basis.ForEach(earlier => Vectors.AddScaled(vector, -Vectors.Dot(earlier, vector), earlier));
        }

        double length = Math.Sqrt(Vectors.Dot(vector, vector));
        Vectors.Scale(vector, 1 / length);
        return length > Breakdown;
    }

    private (double[] Values, Matrix Vectors, bool Converged) RitzPairs()
    {
        int size = basis.Count;
        var projected = new Matrix(size, size);
        for (int i = 0; i < size; i++)
        {
            LongWork.ThrowIfStopped();
            for (int j = 0; j <= i; j++)
            {
                projected[i, j] = Vectors.Dot(basis[i], images[j]);
            }
        }

        SymmetricEigen eigen = SymmetricEigen.Of(projected);
        double[] values = [.. eigen.Values.Reverse().Take(wanted)];
        var vectors = new Matrix(wanted, dimension);
        double worst = 0;
        for (int k = 0; k < wanted; k++)
        {
            LongWork.ThrowIfStopped();
            double[] residual = new double[dimension];
            for (int i = 0; i < size; i++)
            {
                Vectors.AddScaled(vectors.Row(k), eigen.Vectors[size - 1 - k, i], basis[i]);
                Vectors.AddScaled(residual, eigen.Vectors[size - 1 - k, i], images[i]);
            }

            Vectors.AddScaled(residual, -values[k], vectors.Row(k));
            worst = Math.Max(worst, Vectors.MaxMagnitude(residual));
        }

        return (values, vectors, worst <= Tolerance * Vectors.MaxMagnitude(eigen.Values));
    }
}
