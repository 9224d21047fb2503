using RiskModelDsl.Files.ModelFiles;
using RiskModelDsl.Files.Outputs;
using RiskModelDsl.Solving;

namespace RiskModelDsl.Files;

/// <summary>Writes models: as model files that stand alone, and as programs for other solvers.</summary>
public static class ModelExport
{
    /// <summary>The text of a model file that stands alone, with its data. It solves to the same weights.</summary>
    /// <exception cref="ModelException">A part of the model, such as a function in code, has no form in a file. It is named.</exception>
    public static string ToYaml(this Model model) => Snapshot.Of(model);

    /// <summary>Writes <see cref="ToYaml"/> to a .yaml file, whole or not at all.</summary>
    /// <exception cref="ModelException">A part of the model has no form in a file, or the file cannot be written.</exception>
    public static void Save(this Model model, string path) => ModelWriter.Write(model, path, []);

    /// <summary>
    /// Writes the model as a linear, quadratic, quadratically constrained or mixed-integer program, in the format that the extension
    /// names: .mps or .lp. The weights are the columns w1, w2, ….
    /// </summary>
    /// <exception cref="ModelException">The format cannot hold a part, which is named, or the file cannot be written.</exception>
    public static void Export(this Model model, string path, CancellationToken cancellation = default)
    {
        _ = ProgramFormat.For(path) ?? throw new ModelException($"Cannot tell what to write to '{path}'. End its name with .mps or .lp.");
        OutputFile.Check(path, []);
        using LongWork? stoppable = LongWork.Under(cancellation);
        ProgramFormat.Write(ProgramExport.Of(model.State, cancellation), path, []);
    }
}
