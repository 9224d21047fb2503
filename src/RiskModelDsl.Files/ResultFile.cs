using System.Text;
using RiskModelDsl.Files.Outputs;

namespace RiskModelDsl.Files;

/// <summary>Writes results as the command line does.</summary>
public static class ResultFile
{
    /// <summary>One JSON object: the status, the message, the warnings and, with a portfolio, its whole decomposition.</summary>
    public static string ToJson(this Result result) => Text(Output.Of(result), OutputFormat.WriteJson);

    /// <summary>A row for each asset or, without a portfolio, the status and the message.</summary>
    public static string ToCsv(this Result result) => Text(Output.Of(result), OutputFormat.WriteCsv);

    /// <summary>Writes the result whole or not at all, in the form that the extension names: .json, .csv or .xlsx.</summary>
    /// <exception cref="ModelException">The extension is none of these, or the file cannot be written.</exception>
    public static void Save(this Result result, string path) => Save(Output.Of(result), path);

    internal static void Save(Output output, string path)
    {
        Action<Output, Stream> write = OutputFormat.For(path);
        OutputFile.Write(path, [], stream => write(output, stream));
    }

    internal static string Text(Output output, Action<Output, Stream> write)
    {
        using var stream = new MemoryStream();
        write(output, stream);
        return Encoding.UTF8.GetString(stream.GetBuffer(), 0, (int)stream.Length);
    }
}
