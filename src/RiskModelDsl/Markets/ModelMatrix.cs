using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using RiskModelDsl.Numerics;

namespace RiskModelDsl;

/// <summary>
/// A matrix as a user gives it: a list of rows, of which a symmetric one may give its lower triangle, or one number for all correlations.
/// Numbers, arrays, collection expressions and MathNet matrices convert to it by themselves, as a copy.
/// </summary>
[CollectionBuilder(typeof(ModelMatrix), nameof(OfRows))]
public sealed class ModelMatrix
{
    // A smaller matrix is copied sooner than the packing is compiled.
    private const int PackedFrom = 64;

    // A matrix that is symmetric to the last bit is copied in the form that a market keeps, and its rows are made if they are asked for.
    private readonly PackedTriangle? packed;
    private double[][]? rows;

    /// <summary>Keeps the arrays.</summary>
    internal ModelMatrix(double[][] rows, IReadOnlyList<string>? rowNames = null, IReadOnlyList<string>? columnNames = null)
    {
        this.rows = rows;
        RowNames = rowNames;
        ColumnNames = columnNames;
    }

    private ModelMatrix(double[][]? rows, PackedTriangle? packed, IReadOnlyList<string>? rowNames, IReadOnlyList<string>? columnNames) =>
        (this.rows, this.packed, RowNames, ColumnNames) = (rows, packed, rowNames, columnNames);

    /// <summary>The number that stands for every entry, if the matrix was given as one.</summary>
    internal double? Uniform { get; private init; }

    internal IReadOnlyList<string>? RowNames { get; }

    internal IReadOnlyList<string>? ColumnNames { get; }

    internal int RowCount => packed?.Size ?? Rows.Length;

    internal int ColumnCount => packed?.Size ?? (Rows.Length == 0 ? 0 : Rows[0].Length);

    /// <summary>The names of a symmetric matrix, for which one side is enough.</summary>
    internal IReadOnlyList<string>? Names => ColumnNames ?? RowNames;

    private double[][] Rows => rows ??= Array.ConvertAll(Vectors.Range(packed!.Size), i =>
    {
        double[] row = new double[packed.Size];
        packed.CopyRow(i, row);
        return row;
    });

    /// <inheritdoc cref="All"/>
    public static implicit operator ModelMatrix(double value) => All(value);

    /// <inheritdoc cref="OfRows"/>
    public static implicit operator ModelMatrix(double[][] rows) => OfRows(rows);

    /// <inheritdoc cref="Of(double[,])"/>
    public static implicit operator ModelMatrix(double[,] entries) => Of(entries);

    /// <inheritdoc cref="Of(double[,])"/>
    public static implicit operator ModelMatrix(MathNet.Numerics.LinearAlgebra.Matrix<double> entries) => new(entries.ToRowArrays());

    /// <summary>The same correlation for every pair.</summary>
    public static ModelMatrix All(double value) => new([[value]]) { Uniform = value };

    /// <summary>A copy of these rows. Those of a symmetric matrix may stop at the diagonal.</summary>
    public static ModelMatrix OfRows(params ReadOnlySpan<double[]> rows)
    {
        double[][] given = rows.ToArray();
        return Copy(given.Length, i => given[i]);
    }

    /// <summary>A copy of these entries.</summary>
    public static ModelMatrix Of(double[,] entries) => Copy(
        entries.GetLength(0), i => entries.Length == 0 ? [] : MemoryMarshal.CreateReadOnlySpan(ref entries[i, 0], entries.GetLength(1)));

    /// <summary>The same entries with names, by which they are then matched. A symmetric matrix needs those of its rows only.</summary>
    public ModelMatrix Labelled(IEnumerable<string> rowNames, IEnumerable<string>? columnNames = null) =>
        new(rows, packed, [.. rowNames], columnNames?.ToArray());

    /// <summary>A copy of each row.</summary>
    public IEnumerator<double[]> GetEnumerator() => Rows.Select(row => row.AsSpan().ToArray()).GetEnumerator();

    /// <summary><see cref="ResolveSymmetric"/> in one pass, for a large whole matrix that is in order and sound; else null.</summary>
    internal PackedTriangle? Packed(Labels labels) =>
        RowCount >= PackedFrom && RowCount == labels.Count && RowNames?.SequenceEqual(labels) != false
            && ColumnNames?.SequenceEqual(labels) != false
            ? packed ?? PackedTriangle.OfWhole(RowCount, i => Rows[i], Symmetry.Tolerance)
            : null;

    /// <summary>The lower triangle, in the order of the labels, once it is known to be finite and symmetric.</summary>
    /// <param name="labels">The names that both sides run over.</param>
    /// <param name="what">What the matrix is, for messages: "covariance".</param>
    internal Matrix ResolveSymmetric(Labels labels, string what)
    {
        if (Packed(labels) is { } whole)
        {
            return whole.ToLower();
        }

        int[] rowOf = Positions(labels, RowNames ?? ColumnNames, RowCount, what, "rows");
        int[] columnOf = Positions(labels, Names, RowCount, what, "columns");
        bool triangle = RowCount > 1 && Rows[0].Length == 1;
        RequireRowLengths(what, row => triangle ? row + 1 : RowCount, ": give whole rows, or the lower triangle");
        if (triangle && !rowOf.AsSpan().SequenceEqual(columnOf))
        {
            throw new ModelException($"'{what}' is a triangle, so its rows and columns must be in the same order.");
        }

        var entries = new Matrix(labels.Count, labels.Count);
        for (int i = 0; i < labels.Count; i++)
        {
            double[] source = Rows[rowOf[i]];
            Span<double> target = entries.Row(i);
            for (int j = 0; j < target.Length; j++)
            {
                target[j] = columnOf[j] < source.Length ? source[columnOf[j]] : Rows[columnOf[j]][rowOf[i]];
            }

            RequireFinite(target, what, labels[i], labels);
        }

        Symmetry.Enforce(entries, labels, what);
        return entries;
    }

    /// <summary>The transpose of the entries, with both sides in the order of their labels.</summary>
    internal Matrix ResolveTransposed(Labels rowLabels, Labels columnLabels, string what)
    {
        int[] rowOf = Positions(rowLabels, RowNames, RowCount, what, "rows");
        int[] columnOf = Positions(columnLabels, ColumnNames, ColumnCount, what, "columns");
        RequireRowLengths(what, _ => ColumnCount, "");
        var transposed = new Matrix(columnOf.Length, rowOf.Length);
        for (int j = 0; j < columnOf.Length; j++)
        {
            for (int i = 0; i < rowOf.Length; i++)
            {
                transposed[j, i] = Rows[rowOf[i]][columnOf[j]];
            }

            RequireFinite(transposed.Row(j), what, columnLabels[j], rowLabels);
        }

        return transposed;
    }

    /// <summary>The values of a table, with its rows in this order. NaN is allowed.</summary>
    internal Matrix ResolveRows(int[] order, Labels columns)
    {
        if (order.Length != RowCount)
        {
            throw new ModelException($"The table has {RowCount} rows of values, but {order.Length} dates or labels.");
        }

        int[] columnOf = ColumnNames is null
            ? Vectors.Range(columns.Count)
            : Positions(columns, ColumnNames, ColumnCount, "values", "columns");
        RequireRowLengths("values", _ => ColumnNames?.Count ?? columns.Count, ", one for each column");
        var values = new Matrix(order.Length, columns.Count);
        for (int i = 0; i < order.Length; i++)
        {
            for (int j = 0; j < columnOf.Length; j++)
            {
                values[i, j] = Rows[order[i]][columnOf[j]];
            }
        }

        return values;
    }

    private static ModelMatrix Copy(int count, Func<int, ReadOnlySpan<double>> rowAt) =>
        count >= PackedFrom && PackedTriangle.OfWhole(count, rowAt, 0) is { } packed
            ? new(null, packed, null, null)
            : new(Array.ConvertAll(Vectors.Range(count), i => rowAt(i).ToArray()));

    private static int[] Positions(Labels wanted, IReadOnlyList<string>? names, int count, string what, string side)
    {
        if (names is null)
        {
            return count == wanted.Count ? Vectors.Range(count) : throw new ModelException(
                $"'{what}' has {count} {(count == 1 ? side[..^1] : side)}, but {wanted.Census()}.");
        }

        if (names.Count != count)
        {
            throw new ModelException($"'{what}' has {count} {side}, but {names.Count} names for them.");
        }

        var known = new Labels(wanted.Kind, names);
        return [.. wanted.Select(name => known.TryFind(name, out int index) ? index : throw new ModelException(
            $"The {side} of '{what}' leave out {wanted.Kind} '{name}'. " + (Spelling.Nearest(name, names) is { } nearest
                ? $"The nearest name there is '{nearest}'."
                : $"The names there are {Spelling.List(names)}.")))];
    }

    private static void RequireFinite(ReadOnlySpan<double> row, string what, string name, Labels others)
    {
        // One NaN or infinity spoils the sum, so the usual path makes a single pass.
        int bad = double.IsFinite(Vectors.Sum(row)) ? -1 : Array.FindIndex(row.ToArray(), entry => !double.IsFinite(entry));
        if (bad >= 0)
        {
            throw new ModelException(name == others[bad]
                ? $"'{what}' has no finite number for '{name}'."
                : $"'{what}' has no finite number for '{name}' with '{others[bad]}'.");
        }
    }

    private void RequireRowLengths(string what, Func<int, int> length, string advice)
    {
        for (int i = 0; i < RowCount; i++)
        {
            if (Rows[i].Length != length(i))
            {
                string name = RowNames is null ? "" : $" ('{RowNames[i]}')";
                string numbers = Rows[i].Length == 1 ? "number" : "numbers";
                throw new ModelException($"Row {i + 1}{name} of '{what}' has {Rows[i].Length} {numbers}, not {length(i)}{advice}.");
            }
        }
    }
}
