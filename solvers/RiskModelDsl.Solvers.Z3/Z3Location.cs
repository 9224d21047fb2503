namespace RiskModelDsl.Solvers.Z3;

/// <summary>Finds the z3 executable.</summary>
internal static class Z3Location
{
    private const string Variable = "RISKMODEL_Z3";

    /// <summary>
    /// The full path, or null. A program that was named is never swapped for another, and the working folder is not searched.
    /// </summary>
    public static string? Find(string? executable)
    {
        string name = Name(executable);
        bool isPath = Path.GetFileName(name) != name;
        IEnumerable<string> candidates = isPath ? [Path.GetFullPath(name)]
            : (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
                .Where(Path.IsPathRooted).Select(folder => Path.Combine(folder, name));
        return candidates.SelectMany(path => OperatingSystem.IsWindows() ? [path, path + ".exe"] : new[] { path })
            .FirstOrDefault(path => File.Exists(path) && (isPath || CanRun(path)));
    }

    public static string HowToInstall(string? executable) =>
        $"the executable '{Name(executable)}' was not found. Install Z3 "
        + "(apt install z3, brew install z3, or from github.com/Z3Prover/z3/releases) "
        + $"and put it on PATH, or give its path in {Variable} or Z3Solver.Executable";

    private static bool CanRun(string path) => OperatingSystem.IsWindows()
        ? Path.GetExtension(path).Equals(".exe", StringComparison.OrdinalIgnoreCase)
        : (File.ResolveLinkTarget(path, returnFinalTarget: true) ?? new FileInfo(path)) is { Exists: true } file
            && (file.UnixFileMode & (UnixFileMode.UserExecute | UnixFileMode.GroupExecute | UnixFileMode.OtherExecute)) != 0;

    private static string Name(string? executable) =>
        !string.IsNullOrEmpty(executable)
            ? executable
            : Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } named ? named : "z3";
}
