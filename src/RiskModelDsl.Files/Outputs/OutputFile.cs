namespace RiskModelDsl.Files.Outputs;

/// <summary>Writes a file whole or not at all, and never over an input.</summary>
internal static class OutputFile
{
    private const int MostLinks = 40;

    /// <summary>Throws now what <see cref="Write"/> would throw for this path, so that no long work is lost to it.</summary>
    public static void Check(string path, IEnumerable<string> inputs) => Guarded(path, () => Target(path, inputs));

    public static void Write(string path, IEnumerable<string> inputs, Action<Stream> write) => Guarded(path, () =>
    {
        using LongWork? step = LongWork.Step($"Writing {Path.GetFileName(path)}");

        // Renaming replaces the name and not the contents, so an input that is a hard link to the old file is safe too.
        string target = Target(path, inputs);
        string draft = Path.Combine(Path.GetDirectoryName(target)!, $".riskmodel-{Path.GetRandomFileName()}");
        try
        {
            using (var stream = new FileStream(draft, FileMode.CreateNew))
            {
                KeepPermissions(target, draft);
                write(stream);
                stream.Flush(flushToDisk: true);
            }

            LongWork.ThrowIfStopped();
            File.Move(draft, target, overwrite: true);
        }
        finally
        {
            File.Delete(draft);
        }
    });

    /// <summary>Why the system refused a write; null if the error is of another kind.</summary>
    public static string? Refusal(Exception error) => error switch
    {
        IOException or UnauthorizedAccessException => error.Message,

        // The runtime's word for EFBIG, from a limit on the size of files.
        ArgumentOutOfRangeException { ParamName: "value" } large
            when large.TargetSite?.DeclaringType is { Namespace: "System.IO" } or { Name: "ConsolePal" } =>
            "The file would pass the system's limit on size.",
        _ => null,
    };

    private static string Target(string path, IEnumerable<string> inputs)
    {
        string target = Real(Path.GetFullPath(path), MostLinks);
        StringComparison comparison = OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase;
        string? fault = inputs.FirstOrDefault(input => Real(input, MostLinks).Equals(target, comparison)) is { } same
            ? $"it is the input '{Path.GetFileName(same)}', which is never overwritten. Choose another name"
            : Directory.Exists(target) ? "it is a folder"
            : !Directory.Exists(Path.GetDirectoryName(target)) ? "its folder does not exist"
            : !Path.GetExtension(target).Equals(Path.GetExtension(path), StringComparison.OrdinalIgnoreCase)
                ? $"it is a link to '{target}', a file of another kind"
            : new FileInfo(target) is { Exists: true, IsReadOnly: true } ? "it is read-only"
            : null;
        return fault is null ? target : throw new ModelException($"Cannot write '{path}': {fault}.");
    }

    /// <summary>A full path with every link in it followed, those among its folders too.</summary>
    private static string Real(string path, int linksLeft)
    {
        if (Path.GetDirectoryName(path) is not { } parent)
        {
            return path;
        }

        string folder = Real(parent, linksLeft);
        string name = Path.GetFileName(path);
        string joined = name == ".." ? Path.GetDirectoryName(folder) ?? folder : name is "." or "" ? folder : Path.Combine(folder, name);
        return new FileInfo(joined).LinkTarget is not { } link ? joined
            : linksLeft > 0 ? Real(Path.Combine(folder, link), linksLeft - 1)
            : throw new IOException("Its links form a loop.");
    }

    private static void KeepPermissions(string target, string draft)
    {
        if (!OperatingSystem.IsWindows() && File.Exists(target))
        {
            File.SetUnixFileMode(draft, File.GetUnixFileMode(target));
        }
    }

    private static void Guarded(string path, Action action)
    {
        if (string.IsNullOrWhiteSpace(path))
        {
            throw new ModelException("The name of the file to write is empty.");
        }

        try
        {
            action();
        }
        catch (Exception error) when (Refusal(error) is { } reason)
        {
            throw new ModelException($"Cannot write '{path}'. {reason}", error);
        }
    }
}
