using RiskModelDsl.Files.Tables;

namespace RiskModelDsl.Files;

/// <summary>Tables of attributes, as people save them.</summary>
public static class AttributeFile
{
    /// <summary>
    /// Gives the model an attribute for each column of delimited text or an .xlsx workbook that has headings and a row for each asset.
    /// A column has numbers or labels, and a blank is a hole. Rows for other assets are passed over.
    /// </summary>
    /// <param name="model">The model.</param>
    /// <param name="path">The file.</param>
    /// <param name="options">Settles what the file leaves ambiguous.</param>
    /// <exception cref="ModelException">The file is faulty or ambiguous. The message names the line.</exception>
    public static Model WithAttributes(this Model model, string path, TableFileOptions? options = null)
    {
        List<string> warnings = [];
        AttributeValues[] columns = AttributeTable.ReadAll(path, AttributeValues.RowsOf(model), options, warnings);
        return columns.Aggregate(model.WithWarnings(warnings), (before, column) => column.AddTo(before, column.Heading));
    }
}
