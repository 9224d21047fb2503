using System.Runtime.CompilerServices;

namespace RiskModelDsl.Numerics;

/// <summary>
/// Substitution with a lower triangle L stored by rows. It goes in steps of 8 rows: what lies left of the diagonal block is a plain
/// product, and only the block itself is solved entry by entry. Its two "parts" are the two directions.
/// </summary>
internal readonly unsafe struct TriangularSolve(Block l, double* b) : IKernel
{
    public const int Forward = 0;
    public const int Backward = 1;
    private const int Step = 8;

    [MethodImpl(Simd.Hot)]
    public void Run<T>(int part)
        where T : struct, ILanes<T>
    {
        double* small = stackalloc double[Step];
        for (int top = 0; part == Forward && top < l.Rows; top += Step)
        {
            Block left = l.Slice(top, 0, Step, top);
            if (top > 0)
            {
                new RowDots(left, b, small, inStrips: false).Run<T>(0);
            }

            SolveBlock(top, left.Rows, small);
        }

        for (int top = (l.Rows - 1) & -Step; part == Backward && top >= 0; top -= Step)
        {
            Block left = l.Slice(top, 0, Step, top);
            SolveTransposedBlock(top, left.Rows, small);
            for (int strip = 0; strip * RowDots.Strip < top; strip++)
            {
                new RowCombination(left, small, b, null, null).Run<T>(strip);
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private void SolveBlock(int top, int count, double* dots)
    {
        double* x = b + top;
        for (int i = 0; i < count; i++)
        {
            double* row = l.Row(top + i) + top;
            double rest = x[i] - dots[i];
            for (int j = 0; j < i; j++)
            {
                rest -= row[j] * x[j];
            }

            x[i] = rest / row[i];
        }
    }

    [MethodImpl(Simd.Inline)]
    private void SolveTransposedBlock(int top, int count, double* negated)
    {
        double* x = b + top;
        for (int i = count - 1; i >= 0; i--)
        {
            double* row = l.Row(top + i) + top;
            double value = x[i] / row[i];
            (x[i], negated[i]) = (value, -value);
            for (int j = 0; j < i; j++)
            {
                x[j] -= row[j] * value;
            }
        }
    }
}
