using RiskModelDsl.Compilation;
using RiskModelDsl.Expressions;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solving;

/// <summary>Tells a user whose own function has a kink, where that matters: at the answer, or when there is none.</summary>
internal static class Smoothness
{
    public static Result Checked(Result result, Compiled? compiled, SolverOptions options)
    {
        if (compiled is null || !HasUsersFunction(compiled.Program))
        {
            return result;
        }

        Labels assets = compiled.Problem.Scope.Assets;
        ConvexFunction[] functions = [.. compiled.Program.Terms.Select(term => term.Function).Where(UserFunction.IsUsers)];
        if (result.Candidate is { } candidate)
        {
            // A risk measure may have a kink where it is 0.
            IEnumerable<string?> kinks =
                functions.Where(function => !function.IsHomogeneous).Select(function => Kinks.At(function, assets, candidate.Weights));
            return result with { Warnings = [.. result.Warnings, .. kinks.OfType<string>().Distinct()] };
        }

        bool hasGivenUp = result.Status == Status.Failed
            || (result.Status == Status.LimitReached && options is { MaxIterations: null, TimeLimit: null });
        bool mayBeShort = Vectors.Min(compiled.Program.Lower[..assets.Count]) < 0;
        IEnumerable<string?> found = functions.Select(function => Kinks.Anywhere(function, assets, mayBeShort));
        return hasGivenUp && found.OfType<string>().FirstOrDefault() is { } kink
            ? new Result(Status.Invalid, $"{kink} {result.Message}")
            : result;
    }

    private static bool HasUsersFunction(ConvexProgram program)
    {
        for (int r = -1; r < program.Rows.Count; r++)
        {
            IReadOnlyList<Term> terms = (r < 0 ? program.Objective : program.Rows[r].Body).Terms;
            for (int k = 0; k < terms.Count; k++)
            {
                if (UserFunction.IsUsers(terms[k].Function))
                {
                    return true;
                }
            }
        }

        return false;
    }
}
