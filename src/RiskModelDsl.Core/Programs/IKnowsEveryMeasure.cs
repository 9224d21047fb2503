namespace RiskModelDsl.Programs;

/// <summary>
/// A built-in backend that gets a <see cref="ScenarioFunction"/> even if its measure has no tag. It writes the epigraph itself and uses the
/// block's structure, or else refuses it. Any other backend gets the epigraph's rows.
/// </summary>
internal interface IKnowsEveryMeasure : ISolver;
