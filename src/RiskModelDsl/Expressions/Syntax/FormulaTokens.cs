using System.Globalization;
using Superpower;
using Superpower.Display;
using Superpower.Model;
using Superpower.Parsers;
using Superpower.Tokenizers;

namespace RiskModelDsl.Expressions;

internal enum Token
{
    None,
    Number,
    Name,
    [Token(Category = "name")]
    QuotedName,
    [Token(Category = "comparison")]
    Relation,
    [Token(Category = "operator")]
    Sign,
    [Token(Category = "operator")]
    Factor,
    [Token(Example = "^")]
    Power,
    [Token(Example = ",")]
    Comma,
    [Token(Example = ":")]
    Colon,
    [Token(Example = "(")]
    Open,
    [Token(Example = ")")]
    Close,
    [Token(Example = "[")]
    OpenList,
    [Token(Example = "]")]
    CloseList,
    [Token(Example = "{")]
    OpenMap,
    [Token(Example = "}")]
    CloseMap,
}

/// <summary>Cuts a formula's text into tokens, and reads each. The signs of a word processor count as those of a keyboard.</summary>
internal static class FormulaTokens
{
    private static readonly TextParser<char[]> Digits = Character.In([.. "0123456789"]).AtLeastOnce();

    private static readonly TextParser<Unit> Number =
        from whole in Digits.IgnoreThen(Character.EqualTo('.').IgnoreThen(Digits.OptionalOrDefault([])).OptionalOrDefault([]))
            .Or(Character.EqualTo('.').IgnoreThen(Digits))
        from exponent in Character.In('e', 'E').IgnoreThen(Character.In('+', '-').Optional()).IgnoreThen(Digits).Try().OptionalOrDefault([])
        from unit in Character.WhiteSpace.IgnoreMany()
            .IgnoreThen(Span.EqualTo('%').Or(Span.EqualToIgnoreCase("bps").Try()).Or(Span.EqualToIgnoreCase("bp"))).Try().Optional()
        select Unit.Value;

    private static readonly Tokenizer<Token> Tokenizer = new TokenizerBuilder<Token>()
        .Ignore(Span.WhiteSpace)
        .Match(Number, Token.Number)
        .Match(Character.Matching(StartsName, "name").IgnoreThen(Character.Matching(ContinuesName, "letter").IgnoreMany()), Token.Name)
        .Match(Quoted('\'').Or(Quoted('"')), Token.QuotedName)
        .Match(Character.In('<', '>', '=', '!').IgnoreThen(Character.EqualTo('=')).Try().Or(Character.In([.. "<>=≤≥≠"])), Token.Relation)
        .Match(Character.In([.. "+-−–"]), Token.Sign)
        .Match(Character.In([.. "*/×"]), Token.Factor)
        .Match(Character.EqualTo('^'), Token.Power)
        .Match(Character.EqualTo(','), Token.Comma)
        .Match(Character.EqualTo(':'), Token.Colon)
        .Match(Character.EqualTo('('), Token.Open)
        .Match(Character.EqualTo(')'), Token.Close)
        .Match(Character.EqualTo('['), Token.OpenList)
        .Match(Character.EqualTo(']'), Token.CloseList)
        .Match(Character.EqualTo('{'), Token.OpenMap)
        .Match(Character.EqualTo('}'), Token.CloseMap)
        .Build();

    public static bool IsPlain(string name) => name is [var first, ..] && StartsName(first) && name.All(ContinuesName);

    public static TokenList<Token> Of(string text)
    {
        Result<TokenList<Token>> tokens = Tokenizer.TryTokenize(text);
        if (tokens.HasValue)
        {
            return tokens.Value;
        }

        int at = Math.Min(tokens.ErrorPosition.Absolute, text.Length - 1);
        throw new Excerpt(text, at, 1).Error(text[at] is '\'' or '"' || tokens.ErrorPosition.Absolute >= text.Length
            ? "A quote is left open, or the formula stops short."
            : $"'{text[at]}' has no meaning here. A name that is not a plain word stands in quotes, as in w['S&P 500'].");
    }

    public static Excerpt PlaceOf(Token<Token> token) => new(token.Span.Source!, token.Span.Position.Absolute, token.Span.Length);

    // The unit goes into the exponent, so that 7% is the double nearest to 0.07.
    public static double ValueOf(Token<Token> number)
    {
        string text = number.ToStringValue().ToLowerInvariant();
        string[] parts = text.TrimEnd('%', 'b', 'p', 's').Trim().Split('e');
        double exponent = (parts.Length > 1 ? double.Parse(parts[1], CultureInfo.InvariantCulture) : 0)
            - (text.EndsWith('%') ? 2 : text.Contains('b', StringComparison.Ordinal) ? 4 : 0);
        double value =
            double.Parse(FormattableString.Invariant($"{parts[0]}e{Math.Clamp(exponent, -1e9, 1e9):0}"), CultureInfo.InvariantCulture);
        return double.IsFinite(value) ? value : throw PlaceOf(number).Error("The number is too large.");
    }

    public static string NameOf(Token<Token> name) => name.ToStringValue() is var text && name.Kind == Token.QuotedName
        ? text[1..^1].Replace(new string(text[0], 2), text[..1], StringComparison.Ordinal)
        : text;

    public static string SymbolOf(Token<Token> symbol) => symbol.ToStringValue() switch
    {
        "≤" => "<=",
        "≥" => ">=",
        "≠" => "!=",
        "==" => "=",
        "−" or "–" => "-",
        "×" => "*",
        var plain => plain,
    };

    private static bool StartsName(char letter) => char.IsLetter(letter) || letter == '_';

    private static bool ContinuesName(char letter) => char.IsLetterOrDigit(letter) || letter is '_' or '.';

    private static TextParser<char> Quoted(char quote) => Character.EqualTo(quote)
        .IgnoreThen(Character.Except(quote).Or(Character.EqualTo(quote).IgnoreThen(Character.EqualTo(quote)).Try()).IgnoreMany())
        .IgnoreThen(Character.EqualTo(quote));
}
