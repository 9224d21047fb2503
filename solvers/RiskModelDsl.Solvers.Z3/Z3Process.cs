using System.ComponentModel;
using System.Diagnostics;
using System.Text;
using RiskModelDsl.Exact;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.Z3;

/// <summary>Puts one question to a child process, through pipes. However the call ends, the child has ended too.</summary>
internal static class Z3Process
{
    private const int LongestReply = 1 << 24;
    private const int LongestQuote = 200;
    private const int SpareSeconds = 3;

    public static Decision Ask(string executable, Question question, TimeSpan? timeLimit, CancellationToken cancellation)
    {
        string script = SmtScript.Of(question);
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        if (timeLimit is { TotalMilliseconds: < int.MaxValue } limit)
        {
            deadline.CancelAfter(limit > TimeSpan.Zero ? limit : TimeSpan.Zero);
        }

        try
        {
            (string output, string errors, int exitCode) = Run(executable, Arguments(timeLimit), script, deadline.Token);
            return Read(question, output, errors, exitCode);
        }
        catch (OperationCanceledException)
        {
            cancellation.ThrowIfCancellationRequested();
            return new Decision(StopReason.TimeLimit) { Message = "Z3 did not finish within the time limit." };
        }
        catch (Exception fault) when (fault is Win32Exception or InvalidDataException)
        {
            return Failure($"Z3 ({executable}) could not be run: {fault.Message}");
        }
    }

    // A process that is killed ends no child, so Z3 has a limit of its own, in whole seconds. It lies after ours, which stays the one seen.
    private static string[] Arguments(TimeSpan? timeLimit) => timeLimit is { TotalMilliseconds: < int.MaxValue } limit
        ? ["-in", "-smt2", FormattableString.Invariant($"-T:{(int)Math.Max(limit.TotalSeconds, 0) + SpareSeconds}")]
        : ["-in", "-smt2"];

    private static (string Output, string Errors, int ExitCode) Run(
        string executable, string[] arguments, string script, CancellationToken deadline)
    {
        deadline.ThrowIfCancellationRequested();
        using Process child = Process.Start(new ProcessStartInfo(executable, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardInputEncoding = Encoding.ASCII,
            CreateNoWindow = true,
        })!;
        try
        {
            // Each pipe has a thread of its own: a child that fills one while we wait on another would never end.
            _ = OnOwnThread(() => Send(child.StandardInput, script));
            Task<string> errors = OnOwnThread(() => Receive(child.StandardError));
            Task<string> output = OnOwnThread(() => Receive(child.StandardOutput));
            Task<string>[] pipes = [output, errors];
            _ = pipes[Task.WaitAny(pipes, deadline)].GetAwaiter().GetResult();
            (string said, string complained) = (Await(output, deadline), Await(errors, deadline));
            while (!child.WaitForExit(10))
            {
                deadline.ThrowIfCancellationRequested();
            }

            return (said, complained, child.ExitCode);
        }
        finally
        {
            child.Kill(entireProcessTree: true);
            child.WaitForExit();
        }
    }

    private static Task<T> OnOwnThread<T>(Func<T> work) =>
        Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private static string Await(Task<string> pipe, CancellationToken deadline)
    {
        Task.WaitAny([pipe], deadline);
        return pipe.GetAwaiter().GetResult();
    }

    // A child that stops reading is judged by what it says.
    private static bool Send(StreamWriter input, string script)
    {
        try
        {
            input.Write(script);
            input.Close();
            return true;
        }
        catch (IOException)
        {
            return false;
        }
    }

    private static string Receive(StreamReader pipe)
    {
        var text = new StringBuilder();
        char[] buffer = new char[1 << 14];
        while (pipe.Read(buffer) is > 0 and var count)
        {
            if (text.Append(buffer, 0, count).Length > LongestReply)
            {
                throw new InvalidDataException("it printed far more than an answer.");
            }
        }

        return text.ToString();
    }

    // After unsat there are no values to get, which Z3 reports as an error with exit code 1. Any earlier error comes before the verdict.
    private static Decision Read(Question question, string output, string errors, int exitCode)
    {
        string[] lines = output.Split('\n', 2, StringSplitOptions.TrimEntries);
        if (lines is ["unsat", string rest] && exitCode is 0 or 1 && rest.Contains("model is not available", StringComparison.Ordinal))
        {
            return new Decision(StopReason.Infeasible);
        }

        if (lines is ["sat", string values] && exitCode == 0 && new SmtReply(values).Values(question.VariableCount) is { } point)
        {
            return question.Statements.All(statement => statement.HoldsAt(point)) && question.Integers.All(i => point[i].Denominator.IsOne)
                ? new Decision(StopReason.Converged) { Point = point }
                : Failure("Z3 answered with a point that breaks the constraints it was given.");
        }

        string quote =
            string.Concat($"{output} {errors}".Trim().Take(LongestQuote).Select(letter => char.IsControl(letter) ? ' ' : letter));
        return Failure(FormattableString.Invariant($"Z3 ended with exit code {exitCode} and no usable answer. It said: '{quote}'."));
    }

    private static Decision Failure(string message) => new(StopReason.Failed) { Message = message };
}
