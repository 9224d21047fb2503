using System.Text;
using RiskModelDsl.Exact;
using static System.FormattableString;

namespace RiskModelDsl.Solvers.Z3;

/// <summary>A question for Z3: is there a point where the statements hold, and which is best?</summary>
internal sealed record Question(int VariableCount, IReadOnlyList<Statement> Statements)
{
    public IReadOnlyList<int> Integers { get; init; } = [];

    public ExactValue? Minimise { get; init; }
}

/// <summary>Writes a question in SMT-LIB. It holds numbers and generated symbols only, so no text of the user's can reach Z3.</summary>
internal static class SmtScript
{
    public static string Of(Question question)
    {
        var script = new StringBuilder();
        for (int i = 0; i < question.VariableCount; i++)
        {
            script.Append(Invariant($"(declare-const x{i} Real)\n"));
        }

        foreach (int i in question.Integers)
        {
            script.Append(Invariant($"(declare-const n{i} Int)\n(assert (= x{i} (to_real n{i})))\n"));
        }

        foreach (Statement statement in question.Statements)
        {
            script.Append("(assert ").Append(statement.ToSmtLib()).Append(")\n");
        }

        script.Append(question.Minimise is null ? "" : $"(minimize {question.Minimise.ToSmtLib()})\n");
        IEnumerable<string> variables = Enumerable.Range(0, question.VariableCount).Select(i => Invariant($"x{i}"));
        return script.Append("(check-sat)\n(get-value (").AppendJoin(' ', variables).Append("))\n").ToString();
    }
}
