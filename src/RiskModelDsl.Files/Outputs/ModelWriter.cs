using System.Text;
using RiskModelDsl.Files.ModelFiles;

namespace RiskModelDsl.Files.Outputs;

/// <summary>Writes a model's <see cref="Snapshot"/> to a file.</summary>
internal static class ModelWriter
{
    public static bool Takes(string path) => Path.GetExtension(path).ToLowerInvariant() is ".yaml" or ".yml";

    public static void Check(string path, IEnumerable<string> inputs) => OutputFile.Check(
        Takes(path) ? path : throw new ModelException($"A model is saved as YAML, so end the name '{path}' with .yaml."), inputs);

    public static void Write(Model model, string path, IEnumerable<string> inputs)
    {
        Check(path, inputs);
        byte[] text = Encoding.UTF8.GetBytes(Snapshot.Of(model));
        OutputFile.Write(path, inputs, stream => stream.Write(text));
    }
}
