using RiskModelDsl.Exact;

namespace RiskModelDsl.Solvers.Z3;

/// <summary>Reads the answer to <c>get-value</c>, such as <c>((x0 (/ 1.0 3.0)) (x1 (- 2.0)))</c>.</summary>
internal sealed class SmtReply(string text)
{
    private const int DeepestNumber = 3;

    private readonly Queue<string> tokens = new(
        text.Replace("(", " ( ", StringComparison.Ordinal)
            .Replace(")", " ) ", StringComparison.Ordinal).Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));

    /// <summary>Null unless the text is exactly the values of x0, x1, … in order.</summary>
    public Rational[]? Values(int count)
    {
        try
        {
            Expect("(");
            Rational[] values = [.. Enumerable.Range(0, count).Select(Pair)];
            Expect(")");
            return tokens.Count == 0 ? values : null;
        }
        catch (Exception fault) when (fault is FormatException or ArithmeticException)
        {
            return null;
        }
    }

    private Rational Pair(int index)
    {
        Expect("(");
        Expect(FormattableString.Invariant($"x{index}"));
        Rational value = Number(0);
        Expect(")");
        return value;
    }

    private Rational Number(int depth)
    {
        if (Next() is not "(" and var literal)
        {
            return Rational.Parse(literal);
        }

        Rational value = Next() switch
        {
            "-" when depth < DeepestNumber => -Number(depth + 1),
            "/" when depth < DeepestNumber => Number(depth + 1) / Number(depth + 1),
            _ => throw new FormatException(),
        };
        Expect(")");
        return value;
    }

    private string Next() => tokens.TryDequeue(out string? token) ? token : throw new FormatException();

    private void Expect(string token)
    {
        if (Next() != token)
        {
            throw new FormatException();
        }
    }
}
