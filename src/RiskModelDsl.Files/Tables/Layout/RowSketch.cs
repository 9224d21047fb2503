namespace RiskModelDsl.Files.Tables;

/// <summary>The kinds of a row's cells, from which the layout of a file is judged.</summary>
internal sealed class RowSketch
{
    private readonly CellKind[] kinds;

    public RowSketch(RowReader row)
    {
        Start = row.Start;
        kinds = new CellKind[row.Count];
        for (int column = 0; column < kinds.Length; column++)
        {
            kinds[column] = Cells.KindOf(row, column);
            if (kinds[column] != CellKind.Empty)
            {
                (First, End) = (Filled == 0 ? column : First, column + 1);
                Filled++;
                Numbers += kinds[column] == CellKind.Number ? 1 : 0;
                Dates += kinds[column] == CellKind.Date ? 1 : 0;
                Texts += kinds[column] == CellKind.Text ? 1 : 0;
            }
        }

        IsComment = row[First] is [(byte)'#', ..] && this[First] != CellKind.Missing;
    }

    public RowStart Start { get; }

    public int Filled { get; }

    public int Numbers { get; }

    public int Dates { get; }

    public int Texts { get; }

    /// <summary>The first column that holds anything.</summary>
    public int First { get; }

    /// <summary>One past the last column that holds anything.</summary>
    public int End { get; }

    public bool IsComment { get; }

    public CellKind this[int column] => column < kinds.Length ? kinds[column] : CellKind.Empty;
}
