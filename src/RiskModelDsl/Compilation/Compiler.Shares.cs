using RiskModelDsl.Expressions;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Compilation;

// The variables and links through which budgets and risk shares are read.
internal sealed partial class Compiler
{
    /// <summary>Returns the first of a run of variables that are the parts' exposures, each non-negative if it has a budget.</summary>
    public int Exposures(Budgeting budgeting)
    {
        // Flipping signs keeps the plain budget program that the fast backends know. Links and switches read the true weights.
        if (budgeting.Split.IsOverAssets && (budgeting.Signs is null || (links.Count == 0 && !problem.IsInteger)))
        {
            flips = budgeting.Signs;
            if (flips is null && Vectors.Min(lower) < 0)
            {
                RestrictDomain(i => (budgeting.Budgets.IsPositive(i) ? 0 : double.NegativeInfinity, double.PositiveInfinity));
            }

            return 0;
        }

        int start = AssetCount + helpers.Count;
        exposureUnit = problem.IsInteger ? 1 : budgeting.ExposureUnit();
        for (int part = 0; part < budgeting.Split.Count; part++)
        {
            SparseVector exposure = budgeting.ExposureRow(part).Times(1 / exposureUnit);
            int variable = AddVariables(1, budgeting.Budgets.IsPositive(part) ? 0 : double.NegativeInfinity);
            Define(point => point[variable] = exposure.Dot(point));
            AddRow(new(exposure.Plus(variable, -1)), 0, 0);
        }

        return start;
    }

    /// <summary>
    /// Returns the first of a run of variables that equal the map over the unit, less a free offset if there is a rule for it.
    /// </summary>
    public int Link(ShareMap map, double unit, Func<double[], double>? bestOffset = null)
    {
        int start = AddVariables(map.Count);
        int? offset = bestOffset is null ? null : AddVariables(1);
        links.Add(new VariablesLink(map, start, unit, offset));
        Define(point =>
        {
            double[] values = map.Value(new Valuation(Scope, Measure, point[..AssetCount]));
            double level = bestOffset?.Invoke(values) ?? 0;
            double[] all = [.. values.Select(value => value - level), .. offset is null ? [] : new[] { level }];
            Vectors.Scale(double.IsFinite(Vectors.Sum(all)) ? all : [], 1 / unit, point.AsSpan(start));
        });
        return start;
    }

    private void KeepSides(FactorModel factors, double[] signs)
    {
        for (int factor = 0; factor < signs.Length; factor++)
        {
            AddRow(new(Split.OfFactors(factors).ExposureRow(factor, signs)), 0, double.PositiveInfinity);
        }
    }

    // A sum of squares in the objective needs no variables of its own, nor does an index, which keeps the steps of the outer loop small.
    private Expression WithoutSquares(Expression objective)
    {
        if (!objective.IsNonConvex)
        {
            return objective;
        }

        if (objective is ShareConcentration { Squares: null } index)
        {
            links.Add(new IndexLink(index.Map, index.Index));
            return Algebra.Number(0);
        }

        foreach ((double weight, Expression node) in objective.Terms)
        {
            if (node is ShareFunction { Squares: var (map, factor) })
            {
                links.Add(new SquaresLink(map, weight * factor));
            }
        }

        return objective.Replaced(node => node is ShareFunction { Squares: not null } ? Algebra.Number(0) : node);
    }
}
