using RiskModelDsl.Files.Outputs;
using RiskModelDsl.Solving;

namespace RiskModelDsl.Cli.Commands;

internal sealed class ExportVerb() : Verb("export", "Write the model as a file that stands alone, or as a program for another solver.")
{
    private const string Choices = "snapshot.yaml, problem.mps or problem.lp";

    public override bool WritesOutItself => true;

    public override Output Run(Invocation call)
    {
        using LongWork? stoppable = LongWork.Under(call.Cancellation);
        string path = call.Out ?? throw new ModelException($"'export' needs --out, with a name such as {Choices}.");
        if (ModelWriter.Takes(path))
        {
            ModelWriter.Write(call.Model, path, call.Inputs);
            string[] left = call.Document.Backtest is null ? [] : ["The 'backtest' section is no part of the model, and is left out."];
            return Written($"The model and its data are in '{path}'.", [.. call.Model.Market.Warnings, .. left]);
        }

        _ = ProgramFormat.For(path) ?? throw new ModelException($"Cannot tell what to write to '{path}'. Give a name such as {Choices}.");
        QuadraticProgram program = ProgramExport.Of(call.Model.State, call.Cancellation);
        ProgramFormat.Write(program, path, call.Inputs);
        string size = FormattableString.Invariant($"{program.Kind}; columns: {program.Columns.Length}, rows: {program.Rows.Length}");
        return Written(string.Join(' ', [$"The program is in '{path}' ({size}).", .. program.Notes]), call.Model.Market.Warnings);
    }

    private static Output Written(string message, IReadOnlyList<string> warnings) =>
        new(Status.Evaluated, message, warnings) { StatusWord = "exported" };
}
