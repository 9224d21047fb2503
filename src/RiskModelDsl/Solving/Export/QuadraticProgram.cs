using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solving;

/// <summary>Value × column Row × column Column, with Row ≥ Column. It stands for both halves of a symmetric matrix.</summary>
internal readonly record struct Product(int Row, int Column, double Value);

/// <summary>A linear form, plus products of two columns, plus a constant.</summary>
internal sealed record QuadraticSum(SparseVector Linear, Product[] Products, double Constant);

/// <param name="Name">Made of a letter and a number, so that every reader takes it.</param>
/// <param name="Meaning">The user's name for it, if there is one.</param>
/// <param name="Lower">Its lower bound, or −∞.</param>
/// <param name="Upper">Its upper bound, or +∞.</param>
/// <param name="IsInteger">Whether it must be a whole number.</param>
internal sealed record ProgramColumn(string Name, string? Meaning, double Lower, double Upper, bool IsInteger);

/// <param name="Name">Made of a letter and a number.</param>
/// <param name="Meaning">The name of the constraint that it serves.</param>
/// <param name="Body">What is bounded. Its constant is 0.</param>
/// <param name="Side">1 for at most the bound, −1 for at least, and 0 for equal.</param>
/// <param name="Bound">The right-hand side.</param>
internal sealed record ProgramRow(string Name, string Meaning, QuadraticSum Body, int Side, double Bound);

/// <summary>A mixed-integer, quadratically constrained program in the user's units: all that MPS and LP files hold.</summary>
/// <param name="Objective">What is optimised.</param>
/// <param name="Maximises">Whether it is maximised.</param>
/// <param name="Columns">The variables. The weights come first.</param>
/// <param name="Rows">The constraints other than bounds.</param>
/// <param name="Notes">What a reader must know to compare an answer with the model's.</param>
internal sealed record QuadraticProgram(QuadraticSum Objective, bool Maximises, ProgramColumn[] Columns, ProgramRow[] Rows, string[] Notes)
{
    /// <summary>The usual name of its class, such as LP or MIQCP.</summary>
    public string Kind =>
        (Array.Exists(Columns, column => column.IsInteger) ? "MI" : "")
        + (Array.Exists(Rows, row => row.Body.Products.Length > 0) ? "QCP" : Objective.Products.Length > 0 ? "QP" : "LP");
}
