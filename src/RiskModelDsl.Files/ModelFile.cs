using RiskModelDsl.Files.ModelFiles;

namespace RiskModelDsl.Files;

/// <summary>Reads models that are written in YAML or JSON.</summary>
public static class ModelFile
{
    /// <summary>The model in this file, whose paths are relative to it. A bare table of prices means risk parity.</summary>
    /// <exception cref="ModelException">The file, or one that it names, is missing or at fault. The message gives the line.</exception>
    public static Model Load(string path) => ModelDocument.Open(path).Model;

    /// <summary>The model that this text describes.</summary>
    /// <param name="text">The contents of a model file.</param>
    /// <param name="folder">What its paths are relative to; the current folder by default.</param>
    /// <exception cref="ModelException">The text, or a file that it names, is at fault. The message gives the line.</exception>
    public static Model Parse(string text, string? folder = null) => ModelDocument.Parse(text, folder ?? "").Model;
}
