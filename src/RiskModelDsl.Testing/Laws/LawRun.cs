using FsCheck;
using FsCheck.Fluent;
using Microsoft.FSharp.Collections;
using Microsoft.FSharp.Core;

namespace RiskModelDsl.Testing.Judging;

/// <summary>
/// One law's run under FsCheck, which prints nothing. The last sample that breaks the law is the one that shrinking ended on.
/// </summary>
internal sealed class LawRun(Action<Sample> judge) : IRunner
{
    // The step of FsCheck's generator, which must be odd.
    private const ulong Gamma = 0x9E3779B97F4A7C15;
    private int passed;
    private string unmet = "";
    private (Sample Sample, string Reason)? breach;
    private TestResult? result;

    public LawReport Report(string law, LawOptions options)
    {
        Property property = Prop.ForAll(Generators.Samples(options), Keeps);
        Check.One(Config.Quick.WithMaxTest(options.Count).WithReplay((ulong)options.Seed, Gamma).WithRunner(this), property);
        return result is TestResult.Passed || breach is not null
            ? new LawReport(law, options, passed, breach?.Sample, breach?.Reason ?? (2 * passed < options.Count ? unmet : ""))
            : throw new InvalidOperationException($"FsCheck did not finish the law '{law}': {result}");
    }

    public void OnFinished(string name, TestResult testResult) => result = testResult;

    public void OnStartFixture(Type type)
    {
    }

    public void OnArguments(int number, FSharpList<object> arguments, FSharpFunc<int, FSharpFunc<FSharpList<object>, string>> every)
    {
    }

    public void OnShrink(FSharpList<object> arguments, FSharpFunc<FSharpList<object>, string> everyShrink)
    {
    }

    private bool Keeps(Sample sample)
    {
        try
        {
            judge(sample);
            passed += breach is null ? 1 : 0;
            return true;
        }
        catch (UnmetConditionException condition)
        {
            unmet = condition.Message;
            return true;
        }
        catch (Exception error)
        {
            breach = (sample, VerificationException.Describe(error));
            return false;
        }
    }
}
