using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.OrTools;

/// <summary>A program with a model for each of its terms.</summary>
internal sealed class SmoothProgram(ConvexProgram program)
{
    public ConvexProgram Program => program;

    public TermModel[] ObjectiveTerms { get; } = [.. program.Objective.Terms.Select(TermModel.Of)];

    public TermModel[][] RowTerms { get; } = [.. program.Rows.Select(row => row.Body.Terms.Select(TermModel.Of).ToArray())];

    public int[] CurvedRows { get; } = [.. Enumerable.Range(0, program.Rows.Count).Where(r => !program.Rows[r].Body.IsLinear)];

    /// <summary>The size of the objective's slopes by its data, which stays above 0 where the gradient vanishes.</summary>
    public double NaturalSlope { get; } = program.Objective.SlopeSize() is > 0 and var size ? size : 1;

    public IEnumerable<NormModel> Norms => ObjectiveTerms.Concat(CurvedRows.SelectMany(r => RowTerms[r])).OfType<NormModel>();

    /// <summary>Each term, with its factor in the Lagrangian.</summary>
    public IEnumerable<(TermModel Model, double Multiplier)> Weighted(double[] multipliers) =>
        ObjectiveTerms.Select(model => (model, 1.0))
            .Concat(CurvedRows.SelectMany(r => RowTerms[r].Select(model => (model, multipliers[r]))));

    public (double Value, double[] Gradient) Objective(double[] x) => Evaluate(program.Objective, ObjectiveTerms, x);

    public (double Value, SparseVector Gradient) Row(int r, double[] x)
    {
        ConvexSum body = program.Rows[r].Body;
        if (body.IsLinear)
        {
            return (body.Linear.Dot(x), body.Linear);
        }

        (double value, double[] gradient) = Evaluate(body, RowTerms[r], x);
        return (value, SparseVector.FromDense(gradient));
    }

    private static (double Value, double[] Gradient) Evaluate(ConvexSum sum, TermModel[] terms, double[] x)
    {
        double[] gradient = new double[x.Length];
        sum.Linear.AddTo(gradient, 1);
        return (sum.Linear.Dot(x) + terms.Sum(term => term.Evaluate(x, gradient)), gradient);
    }
}
