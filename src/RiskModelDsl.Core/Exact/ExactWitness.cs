namespace RiskModelDsl.Exact;

/// <summary>
/// A decider's "none" cannot be checked, but a point can. By Farkas' lemma the rows aᵀx + c ≤ 0 have no solution just if some y ≥ 0 has
/// Σ y a = 0 and Σ y c ≥ 1, so this states the search for such a y.
/// </summary>
internal sealed class ExactWitness
{
    /// <summary>The column of the constants c.</summary>
    private const int Constant = -1;

    private readonly List<Dictionary<int, Rational>> rows = [];
    private int columns;

    private ExactWitness(int variableCount) => columns = variableCount;

    /// <summary>The statements about y, and its length; null unless the given ones are linear, but for magnitudes bounded above.</summary>
    public static (int Length, Statement[] Statements)? Of(int variableCount, IEnumerable<Statement> statements)
    {
        var witness = new ExactWitness(variableCount);
        return statements.All(witness.TryAdd) ? (witness.rows.Count, witness.Alternative()) : null;
    }

    private static bool IsMagnitude(ExactValue.Choice choice) =>
        choice.Condition is Statement.AtMost { Left: ExactValue.Number { Value.Sign: 0 }, Right: var inner }
        && ReferenceEquals(inner, choice.IfTrue) && choice.IfFalse is ExactValue.Sum { Parts: [var only] }
            && only == (-Rational.One, inner);

    private Statement[] Alternative()
    {
        ILookup<int, (Rational, ExactValue)> byColumn = rows
            .SelectMany((row, r) => row.Select(entry => (Column: entry.Key, Part: (entry.Value, (ExactValue)new ExactValue.Variable(r)))))
            .ToLookup(entry => entry.Column, entry => entry.Part);
        ExactValue Total(int column) => new ExactValue.Sum([(Rational.One, ExactValue.Of(0)), .. byColumn[column]]);
        return
        [
            .. rows.Select((_, r) => new ExactValue.Variable(r).Between(0, double.PositiveInfinity)),
            .. Enumerable.Range(0, columns).Select(column => Total(column).Between(0, 0)),
            Total(Constant).Between(1, double.PositiveInfinity),
        ];
    }

    private bool TryAdd(Statement statement) => statement switch
    {
        Statement.All all => all.Parts.All(TryAdd),
        Statement.AtMost atMost => TryAddRow(atMost.Left.Minus(atMost.Right)),
        _ => false,
    };

    private bool TryAddRow(ExactValue atMostZero)
    {
        var row = new Dictionary<int, Rational>();
        rows.Add(row);
        return TryAdd(row, Rational.One, atMostZero);
    }

    private bool TryAdd(Dictionary<int, Rational> row, Rational factor, ExactValue value)
    {
        bool Add(int column, Rational amount)
        {
            row[column] = row.GetValueOrDefault(column, Rational.Zero) + amount;
            return true;
        }

        // A magnitude becomes a new variable that is at least the value, and at least its negative.
        bool AddMagnitude(ExactValue.Choice choice, ExactValue.Variable bound) =>
            Add(bound.Index, factor) && TryAddRow(choice.IfTrue.Minus(bound)) && TryAddRow(choice.IfFalse.Minus(bound));

        return value switch
        {
            ExactValue.Number number => Add(Constant, factor * number.Value),
            ExactValue.Variable variable => Add(variable.Index, factor),
            ExactValue.Sum sum => sum.Parts.All(part => TryAdd(row, factor * part.Factor, part.Part)),
            ExactValue.Choice choice when factor.Sign >= 0 && IsMagnitude(choice) => AddMagnitude(choice, new(columns++)),
            _ => false,
        };
    }
}
