using System.CommandLine;
using System.Text;
using RiskModelDsl.Cli.Commands;
using RiskModelDsl.Files;
using RiskModelDsl.Files.ModelFiles;
using RiskModelDsl.Files.Outputs;

namespace RiskModelDsl.Cli;

/// <summary>From arguments to an exit code. Every outcome, a fault of the program's own too, leaves as an <see cref="Output"/>.</summary>
internal static class CommandLine
{
    public static int Run(string[] arguments, Terminal terminal, CancellationToken cancellation = default)
    {
        var grammar = new Grammar(Verbs());
        var printer = new Printer(terminal, Grammar.FormatIn(arguments));
        try
        {
            ParseResult parsed = grammar.Parse(arguments);
            return grammar.VerbOf(parsed) is { } verb
                ? printer.Print(ProgressLine.While(terminal, () => Run(verb, parsed, grammar, cancellation)))
                : PrintHelpOrVersion(parsed, printer);
        }
        catch (Exception error)
        {
            return printer.Print(error switch
            {
                ModelException => new Output(Status.Invalid, error.Message, []),
                Solving.OutcomeException outcome => new Output(outcome.Result.Status, outcome.Message, []),
                OperationCanceledException => new Output(Status.LimitReached, "Cancelled before it was finished.", []),
                OutOfMemoryException => new Output(Status.Failed, "There is not enough memory for this model.", []),
                _ => new Output(Status.Failed, $"A fault in riskmodel itself stopped the run. {error.GetType().Name}: {error.Message}", []),
            });
        }
    }

    private static Verb[] Verbs() =>
    [
        new SolveVerb(),
        new RebalanceVerb(),
        new AuditVerb(),
        new CompareVerb(),
        new CheckVerb(),
        new SweepVerb(),
        new FrontierVerb(),
        new BacktestVerb(),
        new StabilityVerb(),
        new ProveVerb(),
        new VerifyVerb(),
        new ExportVerb(),
    ];

    private static Output Run(Verb verb, ParseResult parsed, Grammar grammar, CancellationToken cancellation)
    {
        string? backend = parsed.GetValue(grammar.Solver) is { } name ? SolverReader.Backend(name) : null;
        string? path = parsed.GetValue(grammar.Out);
        string? page = verb.HasReport ? parsed.GetValue(grammar.Report) : null;
        (ModelDocument[] documents, TimeSpan spent) = Loading.Run(Grammar.Files(parsed), verb, cancellation);
        var call = new Invocation(parsed, documents, backend, cancellation)
        {
            WantsReport = page is not null,
            Out = path,
            TimeSpent = verb.IsOneSolve ? spent : null,
        };
        path = verb.WritesOutItself ? null : path;
        if (page is not null)
        {
            HtmlReport.Check(page, call.Inputs);
        }

        if (path is not null)
        {
            OutputFile.Check(path, call.Inputs);
            _ = OutputFormat.For(path);
            if (Path.GetExtension(path).Equals(".xlsx", StringComparison.OrdinalIgnoreCase))
            {
                (long rows, long columns) = verb.LargestSheet(call);
                WorkbookWriter.CheckSize("this result", rows, columns);
            }
        }

        Output output = verb.Run(call);

        // What a stopped search has found is written all the same.
        using LongWork? stoppable = cancellation.IsCancellationRequested ? null : LongWork.Under(cancellation);
        output = page is null ? output : SaveReport(output, page, call);
        return path is null ? output : Save(output, path, call);
    }

    private static Output SaveReport(Output output, string path, Invocation call)
    {
        if (output.Status is Status.Invalid or Status.Unsupported)
        {
            return output with { Warnings = [.. output.Warnings, $"There is nothing to report, so '{path}' is left as it was."] };
        }

        output.SaveReport!(path, [.. call.Inputs]);
        return output;
    }

    // Bad input, or a table with nothing in it, does not replace the file of an earlier run.
    private static Output Save(Output output, string path, Invocation call)
    {
        bool isJson = Path.GetExtension(path).Equals(".json", StringComparison.OrdinalIgnoreCase);
        if (output.Status == Status.Invalid || !(isJson || output.Sheets().Any()))
        {
            return output with { Warnings = [.. output.Warnings, $"There is no result to write, so '{path}' is left as it was."] };
        }

        OutputFile.Write(path, call.Inputs, stream => OutputFormat.For(path)(output, stream));
        return output;
    }

    private static int PrintHelpOrVersion(ParseResult parsed, Printer printer)
    {
        using var text = new StringWriter();
        int exitCode = parsed.Invoke(new InvocationConfiguration { Output = text, Error = text, ProcessTerminationTimeout = null });
        return printer.Print(Encoding.UTF8.GetBytes(text.ToString()), exitCode);
    }
}
