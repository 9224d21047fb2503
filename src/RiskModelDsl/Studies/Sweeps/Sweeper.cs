using RiskModelDsl.Expressions;

namespace RiskModelDsl.Studies;

/// <summary>Solves a model at each of some values.</summary>
internal static class Sweeper
{
    public const int MostPoints = 10_000;

    public static SweepResult Run(double[] values, Func<double, Model> modelAt, Steps steps)
    {
        SweepPoint[] points = Solve(values, modelAt, steps);
        return new SweepResult(VerdictOn(points), points);
    }

    public static SweepPoint[] Solve(double[] values, Func<double, Model> modelAt, Steps steps)
    {
        Require.That(values.Length is > 0 and <= MostPoints, $"A sweep takes from 1 to {MostPoints} values, not {values.Length}.");
        Require.That(!Array.Exists(values, double.IsNaN), $"One of the values is not a number.");
        (Model? Model, string? Fault)[] models = Array.ConvertAll(values, value => Build(modelAt, value, steps.Cancellation));
        Result[] results = steps.InChains<Result>(values.Length, (index, neighbour) => models[index].Model is { } model
            ? WarmStart.Solve(model, neighbour, steps.Cancellation)
            : new Result(Status.Invalid, models[index].Fault!));
        return [.. values.Zip(results, (value, result) => new SweepPoint(value, result))];
    }

    public static StudyVerdict VerdictOn(SweepPoint[] points) =>
        StudyVerdict.Of(Array.ConvertAll(points, point => (point.Label, point.Result)), "point");

    private static (Model? Model, string? Fault) Build(Func<double, Model> modelAt, double value, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        try
        {
            using LongWork? stoppable = LongWork.Under(cancellation);
            return (modelAt(value) ?? throw new ArgumentException("The function gave null in place of a model.", nameof(modelAt)), null);
        }
        catch (ModelException fault)
        {
            return (null, fault.Message);
        }
    }
}
