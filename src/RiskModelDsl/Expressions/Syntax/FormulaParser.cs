using Superpower;
using Superpower.Model;
using static RiskModelDsl.Expressions.FormulaTokens;
using Lexeme = Superpower.Model.Token<RiskModelDsl.Expressions.Token>;
using Parser = Superpower.TokenListParser<RiskModelDsl.Expressions.Token, RiskModelDsl.Expressions.Formula>;

namespace RiskModelDsl.Expressions;

/// <summary>The grammar of formulas. From loosest to tightest: comparisons, + and -, * and /, negation, ^, and selection.</summary>
internal static class FormulaParser
{
    public const int MostLetters = 200_000;

    /// <summary>The parser takes some thirty stack frames for each level of brackets.</summary>
    public const int MostBrackets = 32;

    private static readonly TokenListParser<Token, Lexeme> AnyName = Is(Token.Name).Or(Is(Token.QuotedName));

    private static readonly TokenListParser<Token, double> SignedNumber =
        from signs in Is(Token.Sign).Many()
        from size in Is(Token.Number).Select(ValueOf)
            .Or(Superpower.Parsers.Token.EqualToValue(Token.Name, "inf").Value(double.PositiveInfinity))
        select IsNegative(signs) ? -size : size;

    private static readonly Parser Inner = Parse.Ref(() => Comparison!);

    private static readonly TokenListParser<Token, (Lexeme? Key, Formula Value)> Argument =
        from key in Is(Token.Name).Then(name => Is(Token.Colon).Value(name)).Try().Optional()
        from value in Inner
        select (key, value);

    private static readonly Parser NameOrCall =
        from name in Is(Token.Name)
        from call in Between(Token.Open, Separated(Argument), Token.Close).Optional()
        select call is var (arguments, place)
            ? Calls.Of(
                NameOf(name), arguments.Select(each => (each.Key is { } key ? NameOf(key) : null, each.Value)),
                PlaceOf(name).Through(place))
            : (Formula)new Name(NameOf(name)) { Excerpt = PlaceOf(name) };

    private static readonly TokenListParser<Token, KeyValuePair<string, double>> Entry =
        from key in AnyName.Or(Is(Token.Number))
        from value in Is(Token.Colon).IgnoreThen(SignedNumber)
        select KeyValuePair.Create(NameOf(key), value);

    private static readonly Parser Operand = NameOrCall
        .Or(Is(Token.Number).Select(Formula (number) => new Literal(ValueOf(number)) { Excerpt = PlaceOf(number) }))
        .Or(Is(Token.QuotedName).Select(Formula (name) => new Name(NameOf(name)) { Excerpt = PlaceOf(name) }))
        .Or(Between(Token.Open, Inner, Token.Close).Select(inner => inner.Value))
        .Or(Between(Token.OpenList, Separated(SignedNumber), Token.CloseList)
            .Select(Formula (list) => new Data(list.Value) { Excerpt = list.Excerpt }))
        .Or(Between(Token.OpenMap, Separated(Entry), Token.CloseMap)
            .Select(Formula (map) => new Data(ModelVector.ByName(map.Value)) { Excerpt = map.Excerpt }))
        .Named("a number, a name or a bracket");

    private static readonly Parser Selection =
        from start in Here
        from vector in Operand
        from selections in Between(Token.OpenList, Inner.AtLeastOnceDelimitedBy(Is(Token.Comma)), Token.CloseList).Many()
        select selections.Aggregate(
            vector, (before, next) => new Selected(before, new Items(next.Value)) { Excerpt = start.Through(next.Excerpt) });

    // Powers and negations are read as a flat run and then folded from the right, so that no run of them can exhaust the stack.
    private static readonly Parser Power =
        from run in Is(Token.Sign).Many().Then(signs => Here.Then(start => Selection.Select(operand => (signs, start, operand))))
            .AtLeastOnceDelimitedBy(Is(Token.Power))
        from end in Behind
        select run.Reverse().Aggregate((Formula?)null, (exponent, each) => Raised(each.signs, each.start, each.operand, exponent, end))!;

    private static readonly Parser Product =
        from start in Here
        from first in Power
        from rest in Is(Token.Factor).Then(symbol => Power.Then(factor => Behind.Select(end => (symbol, factor, end)))).Many()
        select rest.Aggregate(
            first, (left, next) => new Operation(SymbolOf(next.symbol)[0], left, next.factor) { Excerpt = To(start, next.end) });

    private static readonly Parser Sum = Run(
        Token.Sign, Product, (signs, terms, place) => new Series($"+{string.Concat(signs)}", terms) { Excerpt = place });

    private static readonly Parser Comparison = Run(
        Token.Relation, Sum, (relations, sides, place) => new Relation(relations, sides) { Excerpt = place });

    /// <summary>The place of the next token, which is not consumed.</summary>
    private static TokenListParser<Token, Excerpt> Here =>
        input => TokenListParserResult.Value(input.IsAtEnd ? default : PlaceOf(input.ConsumeToken().Value), input, input);

    /// <summary>Where the next token starts; null at the end.</summary>
    private static TokenListParser<Token, int?> Behind =>
        input => TokenListParserResult.Value(input.IsAtEnd ? null : (int?)input.ConsumeToken().Value.Position.Absolute, input, input);

    /// <exception cref="ModelException">The text is no formula. The message gives the column.</exception>
    public static Formula Read(string text)
    {
        Require.That(text.Length <= MostLetters, $"A formula is longer than the limit of {MostLetters} characters.");
        Require.That(!string.IsNullOrWhiteSpace(text), $"A formula is empty.");
        TokenList<Token> tokens = Of(text);
        CheckBrackets(tokens);
        TokenListParserResult<Token, Formula> parsed = Comparison.AtEnd().TryParse(tokens);
        if (parsed.HasValue)
        {
            return parsed.Value;
        }

        int at = parsed.ErrorPosition.HasValue ? parsed.ErrorPosition.Absolute : text.Length;
        string fault = parsed.FormatErrorMessageFragment().Replace('`', '"');
        throw new Excerpt(text, at, 0).Error($"The syntax is wrong: {fault}.{Advice(text, at)}");
    }

    private static string Advice(string text, int at) =>
        (text.AsSpan(0, at).TrimEnd() is [.., var last] ? last : ' ', text.ElementAtOrDefault(at)) switch
        {
            ('*', '*') => " Write a power with ^.",
            ('=', '<' or '>') => " Write <= or >=.",
            (_, ',') => " Write numbers with a decimal point, and one rule at a time.",
            (var before, var after) when (char.IsLetterOrDigit(before) || before is '%' or ')')
                && (char.IsLetterOrDigit(after) || after == '(') =>
                " Write * between factors, and a name that has spaces or starts with a digit in quotes, as in w['US equity'].",
            _ => "",
        };

    private static void CheckBrackets(TokenList<Token> tokens)
    {
        var open = new Stack<Lexeme>();
        foreach (Lexeme token in tokens)
        {
            if (token.Kind is Token.Open or Token.OpenList or Token.OpenMap)
            {
                open.Push(open.Count < MostBrackets ? token : throw PlaceOf(token).Error(
                    FormattableString.Invariant($"Brackets are nested deeper than the limit of {MostBrackets} levels.")));
            }
            else if (token.Kind is Token.Close or Token.CloseList or Token.CloseMap && !open.TryPop(out _))
            {
                throw PlaceOf(token).Error("This bracket closes none.");
            }
        }

        if (open.TryPeek(out Lexeme unclosed))
        {
            throw PlaceOf(unclosed)
                .Error("This bracket is never closed. In a YAML list or map in brackets, put a formula that has commas in quotes.");
        }
    }

    private static TokenListParser<Token, Lexeme> Is(Token kind) => Superpower.Parsers.Token.EqualTo(kind);

    private static TokenListParser<Token, T[]> Separated<T>(TokenListParser<Token, T> item) => item.ManyDelimitedBy(Is(Token.Comma));

    private static TokenListParser<Token, (T Value, Excerpt Excerpt)> Between<T>(
        Token open, TokenListParser<Token, T> inner, Token close) =>
        from first in Is(open)
        from value in inner
        from last in Is(close)
        select (value, PlaceOf(first).Through(PlaceOf(last)));

    private static Parser Run(Token separator, Parser item, Func<string[], Formula[], Excerpt, Formula> combine) =>
        from start in Here
        from first in item
        from rest in Is(separator).Then(symbol => item.Select(next => (symbol, next))).Many()
        from end in Behind
        select rest.Length == 0 ? first
            : combine(Array.ConvertAll(rest, each => SymbolOf(each.symbol)), [first, .. rest.Select(each => each.next)], To(start, end));

    private static bool IsNegative(Lexeme[] signs) => signs.Count(sign => SymbolOf(sign) == "-") % 2 == 1;

    private static Formula Raised(Lexeme[] signs, Excerpt start, Formula operand, Formula? exponent, int? end)
    {
        Formula power = exponent is null ? operand : new Operation('^', operand, exponent) { Excerpt = To(start, end) };
        return IsNegative(signs) ? new Series("-", [power]) { Excerpt = To(PlaceOf(signs[0]), end) } : power;
    }

    private static Excerpt To(Excerpt start, int? end) =>
        start with { Length = start.Text.AsSpan(start.Start, (end ?? start.Text.Length) - start.Start).TrimEnd().Length };
}
