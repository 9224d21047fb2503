namespace RiskModelDsl.Solving;

/// <summary>
/// Ends a solve from deep inside an outer loop, such as when its time runs out. The pipeline turns it back into its result.
/// </summary>
internal sealed class OutcomeException(Result result) : Exception(result.Message)
{
    public Result Result => result;
}
