using RiskModelDsl.Mistakes;
using RiskModelDsl.Modeling;

namespace RiskModelDsl;

// What a model keeps so that it can be warned about.
public sealed partial class Model
{
    private Review? review;

    internal Review Review => review ??= new Review(State);

    internal Model WithLocator(Func<Place, string, string> locator) => With(model => model.Locator = locator);

    /// <summary>Applies the lines of one block. Unlike a chain of calls they read as a whole, so two objectives are a slip.</summary>
    internal Model WithBlock(IEnumerable<Func<Model, Model>> lines)
    {
        List<string> stated = [];
        Model model = this;
        foreach (Func<Model, Model> line in lines)
        {
            Objective before = model.Objective;
            model = line(model);
            if (!ReferenceEquals(before, model.Objective))
            {
                stated.Add(model.Objective.Name);
            }
        }

        return stated.Count < 2 ? model : model.With(copy => copy.Block = (copy.Objective, [.. stated[..^1]]));
    }
}

/// <summary>A result lies below the facade, so it holds a model's state. This wraps that state again.</summary>
internal static class SolvedModel
{
    extension(Result result)
    {
        /// <summary>The model that was solved; null once the result has let go of its market.</summary>
        public Model? Model => result.State is { } state ? new Model(state) : null;
    }
}
