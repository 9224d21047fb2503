using System.CommandLine;

namespace RiskModelDsl.Cli;

/// <summary>The commands with their shared options, and the words for arguments that do not fit them.</summary>
internal sealed class Grammar
{
    private const string FileName = "FILE";
    private const string FormatName = "--format";
    private static readonly string[] Formats = ["table", "json", "csv"];
    private readonly Option<string> format =
        new(FormatName) { Description = "What to print. [default: table]", HelpName = "table|json|csv" };
    private readonly RootCommand root =
        new("Risk-based portfolios, certified. FILE is a model file, or a table of prices for risk parity.");
    private readonly Verb[] verbs;

    public Grammar(Verb[] verbs)
    {
        this.verbs = verbs;
        root.Directives.Clear();
        foreach (Verb verb in verbs)
        {
            Argument file = verb.TakesManyFiles
                ? new Argument<string[]>(FileName) { Arity = ArgumentArity.OneOrMore }
                : new Argument<string>(FileName);
            file.Description = "A model file (YAML or JSON), or a table of prices."
                + (verb.TakesManyFiles ? " Give several to set them side by side." : "");
            var command = new Command(verb.Name, verb.Description) { file };
            if (verb.Operand is { } operand)
            {
                command.Add(operand);
            }

            foreach (Option option in verb.Options.Concat(verb.HasReport ? [format, Out, Report, Solver] : [format, Out, Solver]))
            {
                command.Add(option);
            }

            root.Add(command);
        }
    }

    public Option<string> Out { get; } =
        new("--out") { Description = "Also write the result: .csv, .json or .xlsx. For export: .yaml, .mps or .lp.", HelpName = "PATH" };

    public Option<string> Report { get; } = new("--report")
    {
        Description = "Also write a report: one web page that needs no network.",
        HelpName = "PATH.html",
    };

    public Option<string> Solver { get; } = new("--solver")
    {
        Description =
            "The backend, in place of the file's: auto, newton, coordinate, mm, sca, fixed_point, interior_point, "
                + "branch_and_bound, or_tools or z3.",
        HelpName = "NAME",
    };

    public static string[] Files(ParseResult parsed) => [.. parsed.GetResult(FileName)?.Tokens.Select(token => token.Value) ?? []];

    /// <summary>The format that is asked for. It is found without the parser, so that the parser's complaints can be given in it.</summary>
    public static string FormatIn(string[] arguments) => arguments
        .Select((argument, i) => argument == FormatName ? arguments.ElementAtOrDefault(i + 1)
            : argument.Split(['=', ':'], 2) is [FormatName, var value] ? value
            : null)
        .LastOrDefault(value => value is not null)?.ToLowerInvariant() ?? Formats[0];

    /// <exception cref="ModelException">The arguments do not fit.</exception>
    public ParseResult Parse(string[] arguments)
    {
        ParseResult parsed = root.Parse(
            arguments is [] or ["help", ..] ? [.. arguments.Skip(1), "--help"] : arguments,
            new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Errors.Count > 0)
        {
            throw new ModelException(Complaint(parsed, arguments));
        }

        return parsed.GetValue(format) is { } chosen && !Formats.Contains(chosen.ToLowerInvariant())
            ? throw new ModelException(
                $"{Spelling.Misspelt("format", chosen, Formats)} The choices are {Spelling.List(Formats)}; "
                + "for a workbook use --out FILE.xlsx.")
            : parsed;
    }

    /// <summary>The command to run, or null if help or the version is asked for.</summary>
    public Verb? VerbOf(ParseResult parsed) =>
        parsed.Action is null ? Array.Find(verbs, verb => verb.Name == parsed.CommandResult.Command.Name) : null;

    private string Complaint(ParseResult parsed, string[] arguments)
    {
        Command command = parsed.CommandResult.Command;
        string[] names = [.. verbs.Select(verb => verb.Name)];
        if (command == root)
        {
            string choices = $"The commands are {Spelling.List(names)}.";
            return arguments[0].StartsWith('-') ? $"Name a command first, as in 'riskmodel solve FILE'. {choices}"
                : File.Exists(arguments[0]) ? $"Name a command before the file, as in 'riskmodel solve {arguments[0]}'. {choices}"
                : $"{Spelling.Misspelt("command", arguments[0], names)} {choices}";
        }

        string[] options = [.. command.Options.Select(option => option.Name), "--help"];
        string? unknown = arguments.Select(argument => argument.Split('=', ':')[0])
            .FirstOrDefault(word => word.StartsWith("--", StringComparison.Ordinal) && !options.Contains(word));
        string fault = unknown is not null ? Spelling.Unknown("option", unknown, options)
            : Files(parsed) is [] ? $"'{command.Name}' needs a FILE: a model file, or a table of prices."
            : parsed.Errors[0].Message;
        return $"{fault} See 'riskmodel {command.Name} --help'.";
    }
}
