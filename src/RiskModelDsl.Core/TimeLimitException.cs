namespace RiskModelDsl;

/// <summary>
/// Ends a step that has overrun a time limit. It is a cancellation to all that it passes through, and whoever set the limit catches it.
/// </summary>
internal sealed class TimeLimitException() : OperationCanceledException("The time limit ran out.");
