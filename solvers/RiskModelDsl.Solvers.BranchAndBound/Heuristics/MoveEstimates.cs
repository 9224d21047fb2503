using System.Runtime.CompilerServices;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.BranchAndBound;

/// <summary>A change of piece for one or two disjunctions; −1 where there is none.</summary>
/// <param name="Enterer">One that is in a piece of a single point, such as a name that is not held.</param>
/// <param name="EntererPiece">Its new piece.</param>
/// <param name="Leaver">One that is in an interval.</param>
/// <param name="LeaverPiece">Its new piece.</param>
internal readonly record struct Move(int Enterer, int EntererPiece, int Leaver, int LeaverPiece);

/// <summary>
/// What each move would do to the objective of a choice, if the leads that are held then moved freely on the rows that bind. With the
/// Hessian H over those leads, in which a steep penalty stands for the rows, forcing lead j a distance e from its optimum costs
/// e²/2(H⁻¹)ⱼⱼ, and a new lead has the curvature of its Schur complement. So after O(k²n) work each pair costs O(1).
/// </summary>
internal sealed class MoveEstimates
{
    private const double Penalty = 1e6;

    private readonly QuadraticModel model;
    private readonly WarmStart choice;
    private readonly Component[] current;
    private readonly int[] counting;
    private readonly int[] held;
    private readonly double[] activities;
    private readonly double[] slopes;
    private readonly double[] curvatures;
    private readonly double[] drifts;
    private readonly Matrix inverse;
    private readonly Matrix responses;

    /// <param name="model">The program.</param>
    /// <param name="choice">A solution with every switch set.</param>
    /// <param name="integerRows">The program's rows over integers alone, which a move must keep.</param>
    public MoveEstimates(QuadraticModel model, WarmStart choice, int[] integerRows)
    {
        (this.model, this.choice, current) = (model, choice, choice.Heaviest(model));
        counting = [.. integerRows.Select(r => Array.IndexOf(model.RowPlaces, r))];
        held = [.. Enumerable.Range(0, model.Count).Where(j => !model.Disjunctions[j].IsInteger && PieceOf(j, Current(j).Piece) is var piece
            && piece.Lower < piece.Upper && (Current(j).IsFree || model.Disjunctions[j].Switches.Length > 0))];
        Leavers = [.. held.Where(j => model.Disjunctions[j].Switches.Length > 0)];
        (activities, slopes, curvatures) = (new double[model.Rows.Length], [.. model.Slopes], new double[model.Count]);
        (inverse, responses, drifts) = (new(held.Length, held.Length), new(held.Length, model.Count), new double[held.Length]);
        ReadSlopes();
        Eliminate();
        Work = 5000 + ((long)model.Count * (held.Length + 10) * (10 + (held.Length / 8)));
    }

    public List<int> Leavers { get; }

    public long Work { get; }

    /// <summary>The moves of least estimated cost, the best first.</summary>
    /// <param name="count">How many at most.</param>
    /// <param name="mustGain">Whether only those that lower the objective count.</param>
    /// <param name="mayEnter">Which disjunctions may enter.</param>
    /// <param name="onlyLeaver">If not negative, the disjunction that must leave.</param>
    [MethodImpl(Simd.Hot)]
    public Move[] Best(int count, bool mustGain, Func<int, bool> mayEnter, int onlyLeaver = -1)
    {
        var best = new PriorityQueue<Move, double>();
        double threshold = mustGain ? 0 : double.PositiveInfinity;
        Option[] enterers =
            [Option.None, .. Enumerable.Range(0, model.Count).Where(j => IsAtPoint(j) && mayEnter(j)).SelectMany(j => Options(j, -1))];
        IEnumerable<Option> leavers = held.SelectMany((j, place) => onlyLeaver < 0 || j == onlyLeaver ? Options(j, place) : []);
        foreach (Option leaver in onlyLeaver < 0 ? leavers.Append(Option.None) : leavers)
        {
            foreach (ref Option enterer in enterers.AsSpan())
            {
                if (Cost(enterer, leaver) is var cost && cost < threshold
                    && new Move(enterer.Disjunction, enterer.Piece, leaver.Disjunction, leaver.Piece) is var move && KeepsCounts(move))
                {
                    best.Enqueue(move, -cost);
                    if (best.Count > count && best.TryDequeue(out _, out double worst))
                    {
                        threshold = -worst;
                    }
                }
            }
        }

        return [.. best.UnorderedItems.OrderByDescending(item => item.Priority).Select(item => item.Element)];
    }

    private Component Current(int j) => current[j];

    private Piece PieceOf(int j, int piece) => model.Disjunctions[j].Pieces[piece - model.FirstPiece[j]];

    private bool IsAtPoint(int j) => PieceOf(j, Current(j).Piece) is var piece && piece.Lower == piece.Upper;

    private IEnumerable<Option> Options(int j, int place)
    {
        Component now = Current(j);
        for (int p = model.FirstPiece[j]; p < model.FirstPiece[j + 1] && !model.Disjunctions[j].IsInteger; p++)
        {
            if (model.Pieces[p].Setting != model.Pieces[now.Piece].Setting)
            {
                double slope = SlopeOn(p) - SlopeOn(now.Piece), cost = ConstantOn(p) - ConstantOn(now.Piece) + (slope * now.At);
                yield return new Option(j, p, place, PieceOf(j, p).Lower - now.At, PieceOf(j, p).Upper - now.At, cost, slope);
            }
        }
    }

    private double SlopeOn(int piece) => model.Pieces[piece].Slope + Mixture.Dot(choice.Multipliers, model.Pieces[piece].Slopes);

    private double ConstantOn(int piece) => model.Pieces[piece].Cost + Mixture.Dot(choice.Multipliers, model.Pieces[piece].Entries);

    [MethodImpl(Simd.Inline)]
    private double Cost(in Option enterer, in Option leaver)
    {
        int i = enterer.Disjunction;
        (double slope, double curvature) = i < 0 ? (0, 1) : (slopes[i] + enterer.Slope, curvatures[i]);
        double cost = enterer.Cost + leaver.Cost;
        if (leaver.Place >= 0)
        {
            // If the enterer moves by t, the leaver is a distance e + response·t from where it would be.
            double drift = drifts[leaver.Place], stiffness = 1 / inverse[leaver.Place, leaver.Place];
            double e = double.MinNative(double.MaxNative(drift, leaver.Least), leaver.Most) - drift;
            cost += leaver.Slope * (e + drift);
            double response = i < 0 ? 0 : responses[leaver.Place, i];
            (cost, slope) = (cost + (stiffness * e * e / 2), slope + (stiffness * e * response));
            curvature += stiffness * response * response;
        }

        double t = double.MinNative(double.MaxNative(-slope / curvature, enterer.Least), enterer.Most);
        return cost + (t * (slope + (curvature * t / 2)));
    }

    private bool KeepsCounts(Move move)
    {
        double In(int row, int piece) => model.Pieces[piece].Entries.Sum(entry => entry.Row == row ? entry.Value : 0);
        double Rise(int row, int j, int piece) => j < 0 ? 0 : In(row, piece) - In(row, Current(j).Piece);
        return Array.TrueForAll(counting, r => RowActivity.Holds(
            model.Rows[r], activities[r] + Rise(r, move.Enterer, move.EntererPiece) + Rise(r, move.Leaver, move.LeaverPiece)));
    }

    private void ReadSlopes()
    {
        for (int j = 0; j < model.Count; j++)
        {
            Component now = Current(j);
            Mixture.AddTo(activities, model.Entries[j], now.At);
            Mixture.AddTo(activities, model.Pieces[now.Piece].Entries, 1);
            slopes[j] += Mixture.Dot(choice.Multipliers, model.Entries[j]) + (2 * model.Moduli[j] * (now.At - model.Origins[j]));
            slopes[j] += SlopeOn(now.Piece);
            if (now.At != 0 && model.IsCoupled[j])
            {
                Vectors.AddScaled(slopes, now.At, model.Column(j));
            }
        }
    }

    private void Eliminate()
    {
        var columns = new Matrix(held.Length, model.Count);
        for (int k = 0; k < held.Length; k++)
        {
            (model.IsCoupled[held[k]] ? model.Column(held[k]) : []).CopyTo(columns.Row(k));
            columns[k, held[k]] += (2 * model.Moduli[held[k]]) + model.Damping[held[k]];
        }

        Vectors.Combine(model.Diagonal, 1, model.Damping, curvatures);
        AddPenalties(columns);
        var factor = new Matrix(held.Length, held.Length);
        for (int k = 0; k < held.Length; k++)
        {
            for (int c = 0; c <= k; c++)
            {
                factor[k, c] = columns[k, held[c]];
            }
        }

        if (held.Length == 0 || !Cholesky.TryFactor(factor, held.Length))
        {
            return;
        }

        // Substitution, row by row, keeps the accuracy that a product with the inverse would lose to the penalty.
        for (int k = 0; k < held.Length; k++)
        {
            inverse[k, k] = 1;
            Cholesky.Solve(factor, inverse.Row(k));
            Span<double> row = responses.Row(k);
            columns.Row(k).CopyTo(row);
            for (int c = 0; c < k; c++)
            {
                Vectors.AddScaled(row, -factor[k, c], responses.Row(c));
            }

            Vectors.Scale(row, 1 / factor[k, k]);
            Vectors.Multiply(row, row, columns.Row(k));
            Vectors.AddScaled(curvatures, -1, columns.Row(k));
        }

        for (int k = held.Length - 1; k >= 0; k--)
        {
            for (int c = k + 1; c < held.Length; c++)
            {
                Vectors.AddScaled(responses.Row(k), -factor[c, k], responses.Row(c));
            }

            Vectors.Scale(responses.Row(k), 1 / factor[k, k]);
        }

        Vectors.AtLeast(curvatures, 1, model.Damping, curvatures);
        LetGo();
    }

    private void AddPenalties(Matrix columns)
    {
        for (int r = 0; r < model.Rows.Length; r++)
        {
            if (model.Rows[r].IsEquality || choice.Multipliers[r] != 0)
            {
                double[] row = [.. model.Entries.Select(entries => Array.Find(entries, entry => entry.Row == r).Value)];
                for (int k = 0; k < held.Length; k++)
                {
                    Vectors.AddScaled(columns.Row(k), Penalty * model.Scale * row[held[k]], row);
                }

                Vectors.AddScaled(curvatures, Penalty * model.Scale, Vectors.Product(row, row));
            }
        }
    }

    // Leads at the end of a piece would drift if they were let go. Costs are measured from where that would take them.
    private void LetGo()
    {
        double[] pulls = Array.ConvertAll(held, j => slopes[j]);
        for (int k = 0; k < held.Length; k++)
        {
            drifts[k] = -Vectors.Dot(inverse.Row(k), pulls);
            Vectors.AddScaled(slopes, -pulls[k], responses.Row(k));
        }
    }

    /// <summary>Another piece for a disjunction: how far its lead may then be from where it is, and what that adds to its cost.</summary>
    private readonly record struct Option(int Disjunction, int Piece, int Place, double Least, double Most, double Cost, double Slope)
    {
        public static Option None { get; } = new(-1, -1, -1, 0, 0, 0, 0);
    }
}
