namespace RiskModelDsl;

/// <summary>A result lies below the facade, so it holds a model's state. This wraps that state again.</summary>
internal static class SolvedModel
{
    extension(Result result)
    {
        /// <summary>The model that was solved; null once the result has let go of its market.</summary>
        public Model? Model => result.State is { } state ? new Model(state) : null;
    }
}
