namespace RiskModelDsl.Cli;

/// <summary>Draws the fraction done of a step that is made of many solves. Their own steps, which go on side by side, are hidden.</summary>
internal sealed class ProgressBar(LongWork step) : IProgress<double>
{
    private const int Cells = 30;
    private readonly Lock gate = new();
    private double done;

    public static T Run<T>(string label, Func<IProgress<double>?, T> work)
    {
        using LongWork? step = LongWork.Step(label);
        if (step is null)
        {
            return work(null);
        }

        using LongWork hidden = LongWork.Watched(null);
        var bar = new ProgressBar(step);
        bar.Report(0);
        return work(bar);
    }

    public void Report(double value)
    {
        lock (gate)
        {
            // Threads may report out of order.
            done = value > done ? Math.Min(value, 1) : done;
            step.Tell(FormattableString.Invariant($"{new string('█', (int)(done * Cells)).PadRight(Cells, '░')} {done,4:0%}"));
        }
    }
}
