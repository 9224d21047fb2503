using MathNet.Numerics.LinearAlgebra;
using RiskModelDsl.Expressions;
using RiskModelDsl.Numerics;
using static System.FormattableString;

namespace RiskModelDsl;

/// <summary>An event that gives each asset a return. A model reports the loss in it, and may limit that.</summary>
public sealed partial class Stress
{
    private readonly string description;
    private readonly Func<Scope, double[]> returns;

    private Stress(string description, Func<Scope, double[]> returns) => (this.description, this.returns) = (description, returns);

    /// <summary>What is shocked, if the returns follow from the covariance; else null.</summary>
    internal IReadOnlyList<string>? Shocked { get; private init; }

    /// <summary>From the last price on or before one date to that on or before another, in the market's whole table.</summary>
    public static Stress Between(DateOnly from, DateOnly to)
    {
        Require.That(from < to, $"'from' ({from:yyyy-MM-dd}) must be earlier than 'to' ({to:yyyy-MM-dd}).");
        return new(Invariant($"From {from:yyyy-MM-dd} to {to:yyyy-MM-dd}"), scope => Historical(scope.Market, from, to));
    }

    /// <summary>These returns. An asset that a map leaves out has 0.</summary>
    public static Stress OfReturns(ModelVector returns) => new("Returns as given", scope => returns.Resolve(scope.Assets, "returns"));

    /// <summary>Some assets, or some factors, have these returns s. The rest move by their conditional mean, Σ₂₁Σ₁₁⁻¹s.</summary>
    public static Stress Shock(IEnumerable<KeyValuePair<string, double>> returns)
    {
        KeyValuePair<string, double>[] shocks = [.. returns];
        Require.That(shocks.Length > 0, $"'shock' needs at least one asset or factor, with its return.");
        string text = Spelling.List(shocks.Select(shock => Invariant($"{shock.Key} {100 * shock.Value:+0.##;-0.##;0}%")), 4);
        return new($"{text}, and the rest as expected", scope => Conditional(scope.Market, shocks))
        {
            Shocked = [.. shocks.Select(shock => shock.Key)],
        };
    }

    /// <summary>The event in a few words.</summary>
    public override string ToString() => description;

    internal double[] ReturnsIn(Scope scope) => returns(scope);

    private static double[] Historical(Market market, DateOnly from, DateOnly to)
    {
        SourceTable source = market.History?.Source is { Table.Dates: not null } dated ? dated
            : throw new ModelException("A stress with 'from' and 'to' needs a market with a dated table. Give it 'returns' or a 'shock'.");
        Require.That(
            source.LastRowBy(to) > source.LastRowBy(from) && source.LastRowBy(from) >= 0,
            $"The table runs {source.Table.Extent()}, so it has no move from {from:yyyy-MM-dd} to {to:yyyy-MM-dd}.");
        double[] moves = [.. market.Assets.Select(asset => source.Return(asset, from, to))];
        string lacking = Spelling.List(market.Assets.Where((_, i) => !double.IsFinite(moves[i])));
        Require.That(
            Array.TrueForAll(moves, double.IsFinite),
            $"The table has no move from {from:yyyy-MM-dd} to {to:yyyy-MM-dd} for {lacking}. Give the stress 'returns' or a 'shock'.");
        return moves;
    }

    private static double[] Conditional(Market market, KeyValuePair<string, double>[] shocks)
    {
        int Known(Labels? labels) => shocks.Count(shock => labels?.TryFind(shock.Key, out _) == true);
        FactorModel? factors = Known(market.Factors?.Labels) > Known(market.Labels) ? market.Factors : null;
        Require.That(
            Math.Max(Known(market.Labels), Known(market.Factors?.Labels)) == shocks.Length
            || Known(market.Labels) + Known(market.Factors?.Labels) < shocks.Length,
            $"'shock' names both assets and factors. Keep to one kind.");
        Labels labels = factors?.Labels ?? market.Labels;
        double[] given = ModelVector.ByName(shocks).Resolve(labels, "shock");
        int[] shocked = Array.ConvertAll(shocks, shock => labels.IndexOf(shock.Key));
        double[][] columns = Array.ConvertAll(shocked, k => CovariancesWith(k, market, factors));

        // Things that move as one have no inverse, and the pseudoinverse gives them the mean of their shocks.
        Vector<double> weights = Matrix<double>.Build.Dense(shocked.Length, shocked.Length, (row, k) => columns[k][shocked[row]])
            .PseudoInverse() * Vector<double>.Build.Dense(Array.ConvertAll(shocked, k => given[k]));
        double[] moves =
            [.. given.Select((shock, j) => shocked.Contains(j) ? shock : columns.Select((column, k) => weights[k] * column[j]).Sum())];
        double[] ofAssets = factors is null ? moves : new double[market.Assets.Count];
        for (int j = 0; factors is not null && j < moves.Length; j++)
        {
            Vectors.AddScaled(ofAssets, moves[j], factors.Loadings.Row(j));
        }

        return ofAssets;
    }

    // Factors that have no covariance of their own have that of the portfolios which mimic them, A⁺ΣA⁺ᵀ.
    private static double[] CovariancesWith(int k, Market market, FactorModel? factors)
    {
        if ((factors is null ? market.Covariance : factors.Covariance) is { } covariance)
        {
            double[] column = new double[covariance.Dimension];
            covariance.CopyColumn(k, column);
            return column;
        }

        double[] product = market.Covariance.Apply(factors!.PseudoInverse.Row(k));
        return [.. Enumerable.Range(0, factors.Names.Count).Select(j => Vectors.Dot(factors.PseudoInverse.Row(j), product))];
    }
}
