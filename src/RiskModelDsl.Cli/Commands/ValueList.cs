using System.CommandLine;
using RiskModelDsl.Files.ModelFiles;
using RiskModelDsl.Studies;

namespace RiskModelDsl.Cli.Commands;

/// <summary>The numbers of <c>--values</c>: as a model file spells them, apart by spaces or commas, with ranges among them.</summary>
internal static class ValueList
{
    private const string Help = "Such as: -.inf -5 0 50%; or 0,0.5,1; or FROM:TO:STEP; or FROM..TO for ten equal steps.";
    private const int UsualSteps = 10;

    public static Option<string[]> Option(string meaning) =>
        new("--values") { Description = $"{meaning} {Help}", HelpName = "NUMBERS", AllowMultipleArgumentsPerToken = true };

    public static double[] Parse(IEnumerable<string> arguments)
    {
        char[] separators = [',', ';', ' ', '\t', '\n', '[', ']'];
        string[] words = [.. arguments.SelectMany(argument => argument.Split(separators, StringSplitOptions.RemoveEmptyEntries))];
        return words.Length > 0 ? [.. words.SelectMany(Expand)] : throw new ModelException($"'--values' needs numbers. {Help}");
    }

    public static double Number(string word, string option) => YamlNumber.TryParse(word, out double number) && !double.IsNaN(number)
        ? number
        : throw new ModelException($"In '{option}', '{word}' is not a number.");

    // '1...5' could end at .5 or at 5.
    private static IEnumerable<double> Expand(string word) => word.Split([":", ".."], StringSplitOptions.None) switch
    {
        [var only] => [Number(only, "--values")],
        { Length: > 3 } => throw NoRange(word),
        _ when word.Contains("...", StringComparison.Ordinal) => throw NoRange(word),
        var parts => Range(word, Array.ConvertAll(parts, part => Number(part, "--values"))),
    };

    // In decimals, so that three steps of 0.1 are 0.3, and the end is not lost to rounding.
    private static IEnumerable<double> Range(string word, double[] parts)
    {
        if (!Array.TrueForAll(parts, part => part == 0 || Math.Abs(part) is > 1e-12 and < 1e12))
        {
            throw new ModelException(
                $"In '--values', the numbers of the range '{word}' must be 0, or from 1e-12 to 1e12 in size. List others one by one.");
        }

        (decimal from, decimal span) = ((decimal)parts[0], (decimal)parts[1] - (decimal)parts[0]);
        decimal step = Math.Abs(parts.Length > 2 ? (decimal)parts[2] : span / UsualSteps);
        if (step == 0 || Math.Abs(span) / step >= Sweeper.MostPoints)
        {
            throw new ModelException(
                $"In '--values', the range '{word}' needs two different ends, and a step that gives at most {Sweeper.MostPoints} values.");
        }

        return step > Math.Abs(span)
            ? throw new ModelException($"In '--values', the step of '{word}' is longer than the range. Write FROM:TO:STEP.")
            : Enumerable.Range(0, (int)(Math.Abs(span) / step) + 1).Select(k => (double)(from + (k * step * Math.Sign(span))));
    }

    private static ModelException NoRange(string word) => new($"In '--values', '{word}' is no range. Write FROM:TO:STEP, or FROM..TO.");
}
