using RiskModelDsl.Expressions;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Compilation;

// Convex functions of variables that a link ties to the risk shares.
internal sealed partial class Lowering
{
    private ConvexSum Shares(ShareFunction function) => function switch
    {
        ShareError error => Error(error),
        _ => Linked(function.Map).Form(0),
    };

    // Shares have no unit, and errors of variance have the budget's squared. Their variables are brought to the size of the weights.
    private Run Linked(ShareMap map, Func<double[], double>? bestOffset = null)
    {
        double unit = map.Unit(compiler.Scope, compiler.Measure) * map.Form switch
        {
            null or ErrorForm.Relative => 1 / compiler.Unit,
            ErrorForm.Variance or ErrorForm.Pairwise => compiler.Unit,
            _ => 1,
        };
        return Run.Of(compiler.Link(map, unit, bestOffset), map.Count, unit);
    }

    private Run Linked(ShareError error) => Linked(error.Map, error.HasOffset ? error.BestOffset : null);

    private ConvexSum RootOf(ShareError error)
    {
        Run run = Linked(error);
        return run.Term(new Norm(FactorOperator.Identity(run.Length)), run.Slopes[0]);
    }

    private ConvexSum Error(ShareError error)
    {
        Run run = Linked(error);
        (int count, double unit) = (run.Length, run.Slopes[0]);
        ConvexSum[] forms = [.. Enumerable.Range(0, count).Select(run.Form)];
        return error.Norm switch
        {
            ErrorNorm.L2 => run.Term(new Quadratic(FactorOperator.Identity(count)), unit * unit),
            ErrorNorm.L1 => run.Term(new AbsoluteSum(Vectors.Filled(count, 1)), unit),
            ErrorNorm.Max => Above([.. forms.SelectMany(form => new[] { form.Times(-1), form })], floor: 0),
            _ => HuberSum(forms, SparseVector.Filled(count, 1), error.Threshold),
        };
    }
}
