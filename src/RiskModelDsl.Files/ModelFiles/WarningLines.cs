using RiskModelDsl.Modeling;

namespace RiskModelDsl.Files.ModelFiles;

/// <summary>Gives the library's warnings about a model the lines of its file.</summary>
internal static class WarningLines
{
    /// <summary>The model, whose warnings start with the file and line. What is added to it later has no line.</summary>
    public static Model AddTo(Model model, Section top)
    {
        int constraints = model.Constraints.Count;
        return model.WithLocator((place, text) => top[place.Key] is not { } entry || place.Item >= constraints ? text
            : entry.Origin.Place(Culprit.Line(Narrowed(entry, place, constraints), text), text));
    }

    private static Entry Narrowed(Entry entry, Place place, int constraints) =>
        place.Item is int item && entry.Items.Count() == constraints ? entry.Items.ElementAt(item) : entry;
}
