using System.Globalization;
using RiskModelDsl.Files;

namespace RiskModelDsl.Benchmarks;

/// <summary>Models that have been through a model file and its data files, with every digit kept.</summary>
internal static class ModelOnDisk
{
    /// <param name="inputs">The market, which is written in full.</param>
    /// <param name="rest">The model file's other keys.</param>
    public static Model Dense(Inputs inputs, string rest) =>
        Load($"market: {{covariance: covariance.csv}}\n{rest}", ("covariance.csv", inputs.Covariance()));

    /// <param name="inputs">The market, which is written as factors.</param>
    /// <param name="rest">The model file's other keys.</param>
    public static Model InFactorForm(Inputs inputs, string rest) => Load(
        $"""
        market:
          factors:
            loadings: loadings.csv
            covariance: factors.csv
            specific_variances: [{Line(inputs.SpecificVariances)}]
        {rest}
        """,
        ("loadings.csv", inputs.Loadings),
        ("factors.csv", Inputs.FactorCovariance));

    private static Model Load(string text, params (string Name, double[][] Rows)[] matrices)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("riskmodel-benchmark");
        try
        {
            foreach ((string name, double[][] rows) in matrices)
            {
                File.WriteAllLines(Path.Combine(folder.FullName, name), rows.Select(Line));
            }

            string path = Path.Combine(folder.FullName, "model.yaml");
            File.WriteAllText(path, text);
            return ModelFile.Load(path);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static string Line(double[] values) => string.Join(',', values.Select(value => value.ToString(CultureInfo.InvariantCulture)));
}
