namespace RiskModelDsl.Programs;

/// <summary>
/// A built-in backend that gets a <see cref="ScenarioFunction"/> even if its measure has no tag, to solve it or to refuse it. Any other
/// backend gets the measure's stand-ins.
/// </summary>
internal interface IKnowsEveryMeasure : ISolver;
