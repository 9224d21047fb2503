using System.Text.Json;

namespace RiskModelDsl.Files.Outputs;

/// <summary>The JSON fields of a result, after status, message and warnings.</summary>
internal static class ResultJson
{
    /// <param name="json">An object that is open.</param>
    /// <param name="result">The result.</param>
    /// <param name="except">A figure to which the caller gives a meaning of its own.</param>
    public static void WriteFields(Utf8JsonWriter json, Result result, string? except = null)
    {
        if (result.HasPortfolio)
        {
            WritePortfolio(json, result.Portfolio, except);
            json.WriteFigure("objective", result.Objective);
            json.WriteFigure("budget_error", result.BudgetError);
            WriteConstraints(json, result.Constraints);
            WriteValues(json, "values", result.Values);
            WriteValues(json, "variables", result.Variables);
        }
        else
        {
            json.WriteStrings("conflict", result.Conflict.Select(clash => clash.Name));
            json.WriteFlag("conflict_minimal", result.ConflictIsMinimal);
            json.WriteObjects("relaxations", result.Conflict, clash =>
            {
                json.WriteRow(ResultSheets.Relaxations([clash]));
                json.WriteStrings("elements", clash.Elements);
            });
            WriteConstraints(json, result.Constraints);
            json.WriteByName("direction", result.Direction);
            json.WriteObject("incumbent", result.Incumbent, incumbent => WritePortfolio(json, incumbent));
        }

        json.WriteFigure("scale", result.Scale);
        json.WriteFigure("bound", result.Bound);
        if (result.Bound is not null)
        {
            json.WriteBoolean("bound_checked", result.BoundIsChecked);
        }

        json.WriteFigure("gap", result.Gap);
        WriteCertificate(json, result.Certificate);
        WriteSolver(json, result.Solver);
    }

    public static void WriteCertificate(Utf8JsonWriter json, Certificate? found) => json.WriteObject("certificate", found, residuals =>
    {
        json.WriteBoolean("verified", residuals.Verified);
        json.WriteFigure("stationarity", residuals.Stationarity);
        json.WriteFigure("feasibility", residuals.Feasibility);
        json.WriteFigure("complementarity", residuals.Complementarity);
        json.WriteFigure("gap", residuals.Gap);
    });

    private static void WriteConstraints(Utf8JsonWriter json, IEnumerable<ConstraintReport> constraints) =>
        json.WriteObjects("constraints", constraints, constraint =>
        {
            json.WriteRow(ResultSheets.Constraints([constraint]));
            if (constraint.Elements.Count > 0)
            {
                json.WriteSheet(ResultSheets.Elements(constraint));
            }
        });

    private static void WriteValues(Utf8JsonWriter json, string name, IReadOnlyDictionary<string, FormulaValue> values) =>
        json.WriteObject(name, values.Count > 0 ? values : null, all =>
        {
            foreach ((string key, FormulaValue value) in all)
            {
                json.WritePropertyName(key);
                if (value.Elements is null)
                {
                    json.WriteCell(value.Number);
                    continue;
                }

                json.WriteStartObject();
                foreach ((string label, double element) in value.Elements)
                {
                    json.WriteFigure(label, element);
                }

                json.WriteEndObject();
            }
        });

    private static void WritePortfolio(Utf8JsonWriter json, Portfolio portfolio, string? except = null)
    {
        json.WriteByName("weights", portfolio.Weights);
        foreach (Statistic statistic in Statistic.Of(portfolio).Where(each => each.Name != except))
        {
            json.WriteFigure(statistic.Name, statistic.Value);
        }

        json.WriteByName("levered_weights", portfolio.LeveredWeights);
        json.WriteSheet(ResultSheets.Assets(portfolio));
        json.WriteSheet(ResultSheets.Groups(portfolio));
        json.WriteSheet(ResultSheets.Factors(portfolio));
        StressSheets.WriteJson(json, portfolio);
        foreach (Sheet sheet in new[] { ViewSheets.LookThrough(portfolio), ViewSheets.Views(portfolio) }.Where(sheet => sheet.Rows.Any()))
        {
            json.WriteSheet(sheet);
        }

        json.WriteStartObject("concentration");
        WriteConcentration(json, "weights", portfolio.WeightConcentration);
        WriteConcentration(json, "assets", portfolio.AssetConcentration);
        WriteConcentration(json, "factors", portfolio.FactorConcentration);
        json.WriteEndObject();
    }

    private static void WriteConcentration(Utf8JsonWriter json, string name, Concentration? found) =>
        json.WriteObject(name, found, indexes =>
    {
        json.WriteFigure("herfindahl", indexes.Herfindahl);
        json.WriteFigure("gini", indexes.Gini);
        json.WriteFigure("entropy", indexes.Entropy);
    });

    private static void WriteSolver(Utf8JsonWriter json, SolverReport solver)
    {
        json.WriteStartObject("solver");
        json.WriteString("backend", solver.Backend);
        json.WriteNumber("iterations", solver.Iterations);
        json.WriteFigure("seconds", solver.Seconds);
        json.WriteFigures("trace", solver.Trace);
        json.WriteStrings("notes", solver.Notes);
        json.WriteEndObject();
    }
}
