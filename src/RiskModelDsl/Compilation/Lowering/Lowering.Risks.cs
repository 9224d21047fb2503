using RiskModelDsl.Expressions;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Compilation;

// Functions of a whole vector. A covariance keeps its form, whatever it is applied to.
internal sealed partial class Lowering
{
    private static SparseVector All(Expression vector) => SparseVector.Filled(vector.Length, 1);

    private ConvexSum Deviation(Deviation deviation, bool isSquared)
    {
        ConvexFunction Of(SymmetricOperator matrix) => isSquared ? new Quadratic(matrix) : new Norm(matrix);

        (Expression holdings, SymmetricOperator covariance) = (deviation.Holdings, deviation.Covariance);
        Diagonal? diagonal = Diagonal.Of(holdings);
        if (diagonal is { IsShiftOfWeights: true })
        {
            // The compiler keeps the variable after the weights at 0, so that its centre is what is held of the benchmark's column.
            double[]? center = deviation.ShortBenchmark == 0
                ? diagonal.Origin
                : [.. diagonal.Origin ?? new double[holdings.Length], deviation.ShortBenchmark];
            return new ConvexSum(new Term(Of(covariance), center: center));
        }

        SparseVector read = diagonal is null
            ? All(holdings)
            : SparseVector.FromDense([.. diagonal.Slopes.Zip(diagonal.Constants, (a, b) => Math.Abs(a) + Math.Abs(b))]);
        Run run = RunOf(holdings, read);
        SparseVector[] columns = [.. Enumerable.Repeat(SparseVector.Empty, run.Length)];
        for (int k = 0; k < read.Count; k++)
        {
            columns[run.Places[k]] = SparseVector.Unit(read.Indices[k], run.Slopes[k]);
        }

        return run.Term(Of(covariance.Through(columns)));
    }

    private ConvexSum Risk(RiskOf risk)
    {
        BoundRisk measure = risk.Measure ?? compiler.Measure;
        if (risk.IsOfPortfolio || risk.Holdings is VariableBlock { IsWeights: true })
        {
            return risk.IsOfPortfolio ? compiler.Risk() : measure.ToSum();
        }

        // Only a norm takes a centre. A measure is homogeneous, so the scale of a copy comes out as a factor.
        Run run = measure.Function is Norm && Diagonal.Of(risk.Holdings) is { IsShiftOfWeights: true }
            ? Direct(risk.Holdings, All(risk.Holdings))!
            : Copy(Forms(risk.Holdings, All(risk.Holdings)), double.NegativeInfinity);
        return Total(
        [
            measure.Weight > 0 ? run.Term(measure.Function, measure.Weight * run.Slopes[0]) : ConvexSum.Zero,
            Weighted(risk.Holdings, SparseVector.FromDense(measure.Linear)),
        ]);
    }

    // ‖y‖ ≤ t where Σ t |y/t|^p ≤ t, which is the perspective of a separable function.
    private ConvexSum Norm(VectorNorm norm)
    {
        (Expression vector, double power) = (norm.Arguments[0], norm.Exponent);
        if (power == 2)
        {
            return Squares(vector, All(vector), form => new Norm(form));
        }

        ConvexSum[] forms = Forms(vector, All(vector));
        Run run = power > 2 ? Copy(forms, double.NegativeInfinity) : Both(Split(forms));
        int length = compiler.AddVariables(1, 0);
        var powers = new Term(new WeightedPowers(Vectors.Filled(run.Length, 1), power), start: run.Start);
        compiler.AddEpigraphRow(new ConvexSum(SparseVector.Unit(length, -1), [powers.InPerspective(length)]), double.NegativeInfinity, 0);
        compiler.Define(point => point[length] = VectorNorm.Of(point[run.Start..(run.Start + run.Length)], power));
        return Variable(length, run.Slopes[0]);

        static Run Both((Run Plus, Run Minus) parts) => Run.Of(parts.Plus.Start, 2 * parts.Plus.Length, parts.Plus.Slopes[0]);
    }
}
