using System.Runtime.CompilerServices;

namespace RiskModelDsl.Files.Tables;

/// <summary>
/// Numbers the distinct texts of a column in the order they come, and makes a string only for a spelling not seen before.
/// </summary>
internal sealed class Interner
{
    private readonly Dictionary<byte[], int>.AlternateLookup<ReadOnlySpan<byte>> bySpelling =
        new Dictionary<byte[], int>(new BytesComparer()).GetAlternateLookup<ReadOnlySpan<byte>>();

    private readonly Dictionary<string, int> byText = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<byte[]> spellings = [];
    private int last;

    /// <summary>Each text as it was first spelt.</summary>
    public List<string> Texts { get; } = [];

    /// <summary>The line on which each text first stands.</summary>
    public List<int> Lines { get; } = [];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int IdOf(RowReader row, int column)
    {
        // In a sorted file a text is the same as the last one, or the one that followed it before.
        ReadOnlySpan<byte> cell = row[column];
        for (int guess = last; guess < Math.Min(last + 2, spellings.Count); guess++)
        {
            if (cell.SequenceEqual(spellings[guess]))
            {
                return last = guess;
            }
        }

        return last = bySpelling.TryGetValue(cell, out int id) ? id : Add(row, column);
    }

    private int Add(RowReader row, int column)
    {
        (string text, byte[] spelling) = (row.Text(column), row[column].ToArray());
        if (byText.TryAdd(text, Texts.Count))
        {
            Texts.Add(text);
            Lines.Add(row.Line);
            spellings.Add(spelling);
        }

        return bySpelling.Dictionary[spelling] = byText[text];
    }

    private sealed class BytesComparer : IEqualityComparer<byte[]>, IAlternateEqualityComparer<ReadOnlySpan<byte>, byte[]>
    {
        public bool Equals(byte[]? x, byte[]? y) => x.AsSpan().SequenceEqual(y);

        public bool Equals(ReadOnlySpan<byte> alternate, byte[] other) => alternate.SequenceEqual(other);

        public int GetHashCode(byte[] obj) => GetHashCode(obj.AsSpan());

        public int GetHashCode(ReadOnlySpan<byte> alternate)
        {
            var hash = default(HashCode);
            hash.AddBytes(alternate);
            return hash.ToHashCode();
        }

        public byte[] Create(ReadOnlySpan<byte> alternate) => alternate.ToArray();
    }
}
