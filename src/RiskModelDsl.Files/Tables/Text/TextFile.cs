using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Unicode;

namespace RiskModelDsl.Files.Tables;

/// <summary>The one place where a user's file becomes bytes, and bytes become text.</summary>
internal static class TextFile
{
    private const int Western = 1252;
    private const int Probe = 4096;

    /// <summary>The text of a file in any usual encoding, without its byte-order mark.</summary>
    /// <param name="path">The file.</param>
    /// <param name="mostBytes">A larger file is refused unread.</param>
    /// <param name="warnings">Is told if a code page had to be assumed.</param>
    public static string ReadText(string path, int mostBytes, List<string> warnings) =>
        Encoding.UTF8.GetString(ToUtf8(ReadBytes(path, mostBytes), Path.GetFileName(path), null, warnings));

    public static ArraySegment<byte> ReadBytes(string path, int mostBytes)
    {
        if (string.IsNullOrEmpty(path))
        {
            throw new ModelException("The name of the file to read is empty.");
        }

        try
        {
            // Excel keeps a file open for writing while it shows it.
            using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
            return ReadUpTo(stream, mostBytes) ?? throw new ModelException(FormattableString.Invariant(
                $"The file '{path}' is too large: the limit is {mostBytes / 1e6:N0} MB."));
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new ModelException($"The file '{path}' does not exist.{Neighbour(path)}", error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException or NotSupportedException)
        {
            throw new ModelException(
                Directory.Exists(path) ? $"'{path}' is a folder, not a file." : $"The file '{path}' cannot be read: {error.Message}",
                error);
        }
    }

    /// <summary>The bytes as UTF-8. A byte-order mark decides, then the named encoding, then what the bytes can be.</summary>
    public static ArraySegment<byte> ToUtf8(ArraySegment<byte> bytes, string name, string? encoding, List<string> warnings)
    {
        (Encoding? source, int mark) = Marked(bytes);
        bytes = bytes[mark..];
        source ??= encoding is null ? Unmarked(bytes) : Named(encoding);
        if (source.CodePage == Encoding.UTF8.CodePage && Utf8.IsValid(bytes))
        {
            return RequireText(bytes, name);
        }

        bool assumed = source.CodePage == Encoding.UTF8.CodePage;
        if (bytes.Count > Limits.Bytes / 3)
        {
            throw new ModelException($"{name} is too large to convert, past the limit for its encoding: save it as UTF-8.");
        }

        byte[] converted = assumed ? FromWestern(bytes) : Encoding.Convert(source, Encoding.UTF8, bytes.Array!, bytes.Offset, bytes.Count);
        if (assumed)
        {
            warnings.Add($"{name} is not UTF-8, and is read as Windows-1252. If names look wrong, save it as UTF-8 or set 'encoding', "
                + "such as windows-1251.");
        }

        return RequireText(converted, name);
    }

    // What is valid UTF-8 is kept, since a file that two programs have edited may hold both.
    private static byte[] FromWestern(ReadOnlySpan<byte> bytes)
    {
        Encoding western = CodePage(Western)!;
        var converted = new MemoryStream(bytes.Length);
        while (bytes.IndexOfAnyExceptInRange((byte)0, (byte)127) is >= 0 and var plain)
        {
            bool isValid = Rune.DecodeFromUtf8(bytes[plain..], out _, out int length) == OperationStatus.Done;
            converted.Write(bytes[..(isValid ? plain + length : plain)]);
            converted.Write(isValid ? [] : Encoding.UTF8.GetBytes(western.GetString(bytes.Slice(plain, 1))));
            bytes = bytes[(plain + (isValid ? length : 1))..];
        }

        converted.Write(bytes);
        return converted.ToArray();
    }

    // A pipe tells no length, so the buffer grows until the end comes.
    private static ArraySegment<byte>? ReadUpTo(FileStream stream, int mostBytes)
    {
        long expected = stream.CanSeek ? stream.Length : 0;
        if (expected > mostBytes)
        {
            return null;
        }

        byte[] buffer = GC.AllocateUninitializedArray<byte>((int)expected + Probe);
        int length = 0;
        while (length <= mostBytes && stream.Read(buffer, length, buffer.Length - length) is > 0 and var read)
        {
            length += read;
            if (length == buffer.Length && length <= mostBytes)
            {
                Array.Resize(ref buffer, (int)Math.Min(2L * length, mostBytes + 1L));
            }
        }

        return length <= mostBytes ? new ArraySegment<byte>(buffer, 0, length) : default(ArraySegment<byte>?);
    }

    private static string Neighbour(string path)
    {
        string folder = Path.GetDirectoryName(Path.GetFullPath(path)) ?? "";
        IEnumerable<string> names = !Directory.Exists(folder) ? []
            : Directory.EnumerateFiles(folder, "*" + Path.GetExtension(path), new EnumerationOptions()).Take(1000)
                .Select(file => Path.GetFileName(file));
        return Spelling.Nearest(Path.GetFileName(path), names) is { } nearest ? $" Did you mean '{nearest}'?" : "";
    }

    private static (Encoding? Encoding, int Length) Marked(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xEF, 0xBB, 0xBF, ..] => (Encoding.UTF8, 3),
        [0xFF, 0xFE, 0, 0, ..] => (Encoding.UTF32, 4),
        [0xFF, 0xFE, ..] => (Encoding.Unicode, 2),
        [0xFE, 0xFF, ..] => (Encoding.BigEndianUnicode, 2),
        [0, 0, 0xFE, 0xFF, ..] => (new UTF32Encoding(bigEndian: true, byteOrderMark: false), 4),
        _ => (null, 0),
    };

    // In UTF-16, digits and separators have a 0 in every other byte.
    private static Encoding Unmarked(ReadOnlySpan<byte> bytes)
    {
        ReadOnlySpan<byte> start = bytes[..Math.Min(bytes.Length, Probe)];
        if (start.Count((byte)0) * 4 <= start.Length)
        {
            return Encoding.UTF8;
        }

        int oddLessEven = 0;
        for (int i = 0; i < start.Length; i++)
        {
            oddLessEven += start[i] != 0 ? 0 : (2 * (i % 2)) - 1;
        }

        return oddLessEven > 0 ? Encoding.Unicode : Encoding.BigEndianUnicode;
    }

    private static Encoding? CodePage(int number) => CodePagesEncodingProvider.Instance.GetEncoding(number);

    private static Encoding Named(string name)
    {
        string key = name.Trim().ToUpperInvariant().Replace("-SIG", "", StringComparison.Ordinal);
        string bare = string.Concat(key.Where(char.IsLetterOrDigit));
        return bare switch
        {
            "UTF8" or "ASCII" => Encoding.UTF8,
            "UTF16" or "UTF16LE" => Encoding.Unicode,
            "UTF16BE" => Encoding.BigEndianUnicode,
            "LATIN1" or "ISO88591" => CodePage(Western),
            _ when int.TryParse(bare.TrimStart('C', 'P'), CultureInfo.InvariantCulture, out int number) && number is > 0 and < 65536 =>
                CodePage(number),
            _ => CodePagesEncodingProvider.Instance.GetEncoding(key),
        } ?? throw new ModelException(Spelling.Unknown(
            "'encoding'", name, ["utf-8", "utf-16", "windows-1250", "windows-1251", "windows-1252", "gbk", "big5", "shift_jis", "euc-kr"]));
    }

    private static ArraySegment<byte> RequireText(ArraySegment<byte> bytes, string name)
    {
        ReadOnlySpan<byte> start = bytes.AsSpan(0, Math.Min(bytes.Count, Probe));
        int controls = 0;
        foreach (byte character in start)
        {
            controls += character < '\t' ? 1 : 0;
        }

        return controls <= 4 + (start.Length / 100) ? bytes : throw new ModelException($"{name} is not a text file.");
    }
}
