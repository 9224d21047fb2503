using RiskModelDsl.Files.Outputs;

namespace RiskModelDsl.Files;

/// <summary>Writes orders and audits as the command line does.</summary>
public static class DeskFile
{
    /// <summary>One JSON object: the orders, the target, the shares and the cash afterwards, and the portfolio's decomposition.</summary>
    public static string ToJson(this OrderList orders) => ResultFile.Text(DeskOutput.Of(orders), OutputFormat.WriteJson);

    /// <summary>One JSON object: each rule's standing, the cure, and the holdings' decomposition.</summary>
    public static string ToJson(this Audit audit) => ResultFile.Text(DeskOutput.Of(audit), OutputFormat.WriteJson);

    /// <summary>A row for each order or, if there can be none, the status and the message.</summary>
    public static string ToCsv(this OrderList orders) => ResultFile.Text(DeskOutput.Of(orders), OutputFormat.WriteCsv);

    /// <summary>A row for each rule.</summary>
    public static string ToCsv(this Audit audit) => ResultFile.Text(DeskOutput.Of(audit), OutputFormat.WriteCsv);

    /// <inheritdoc cref="ResultFile.Save(Result, string)"/>
    public static void Save(this OrderList orders, string path) => ResultFile.Save(DeskOutput.Of(orders), path);

    /// <inheritdoc cref="ResultFile.Save(Result, string)"/>
    public static void Save(this Audit audit, string path) => ResultFile.Save(DeskOutput.Of(audit), path);
}
