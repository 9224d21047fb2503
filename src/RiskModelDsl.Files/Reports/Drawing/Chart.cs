using System.Text;
using static System.FormattableString;

namespace RiskModelDsl.Files.Reports;

/// <summary>Some numbers under a name. NaN leaves a gap.</summary>
/// <param name="Name">For the legend.</param>
/// <param name="Color">A class of the style sheet.</param>
/// <param name="X">The places along the bottom.</param>
/// <param name="Y">The value at each.</param>
internal sealed record Series(string Name, string Color, double[] X, double[] Y)
{
    public const int Colors = 10;

    /// <summary>What the others are measured against: thin, grey and dashed.</summary>
    public const string Reference = "reference";

    public bool HasLine { get; init; } = true;

    public bool HasDots { get; init; }

    /// <summary>Whether the area between the line and 0 is tinted.</summary>
    public bool IsFilled { get; init; }

    /// <summary>What to write beside each point, as far as there is room.</summary>
    public string[] PointNames { get; init; } = [];

    public static string ColorOf(int index) => Invariant($"c{index % Colors}");
}

/// <summary>
/// Shapes are SVG that stretches to any width, and words are HTML placed over it by percentages. So text keeps its size on a phone and
/// on paper, which it cannot in a chart that is drawn for one size and then scaled.
/// </summary>
internal sealed record Chart(string Title, Axis X, Axis Y)
{
    public bool IsTall { get; init; }

    public Html Lines(params Series[] all) => Frame(all.Reverse().Select(Line), all.Length > 1 ? all : []);

    /// <summary>Columns from each place to the next, with what is positive stacked up from 0 and what is negative down.</summary>
    /// <param name="title">The caption.</param>
    /// <param name="x">The bottom axis.</param>
    /// <param name="layers">Each has one more place than values, and all have the same places.</param>
    public static Html Stacked(string title, Axis x, Series[] layers)
    {
        double[] edges = layers[0].X;
        IEnumerable<double> Totals(Func<double, double> part) =>
            Enumerable.Range(0, edges.Length - 1).Select(k => layers.Sum(layer => part(layer.Y[k])));
        Axis y = Axis.Linear([0, .. Totals(Above), .. Totals(Below)], inPercent: true);
        var chart = new Chart(title, x, y) { IsTall = true };
        double[] top = new double[edges.Length - 1], bottom = new double[edges.Length - 1];
        string Outline(Series layer) => chart.Band(layer, top, Above) + chart.Band(layer, bottom, Below);
        Html[] shapes = [.. layers.Select(layer => Html.Of(
            $"<path class=\"layer {layer.Color}\" d=\"{Outline(layer)}\"><title>{layer.Name}</title></path>"))];
        string seams = edges.Length > 41 ? "" : string.Concat(edges[1..^1].Select(edge => Invariant($"M{x.Place(edge):0.##} 0V100")));
        return chart.Frame([.. shapes, Html.Of($"<path class=\"seam\" d=\"{seams}\"/>")], layers);
    }

    private static double Above(double value) => value > 0 ? value : 0;

    private static double Below(double value) => value < 0 ? value : 0;

    private string Point(double x, double y) => Invariant($"{X.Place(x):0.##} {100 - Y.Place(y):0.##}");

    /// <summary>The outline of one side of a layer that lies on the level, which is then moved past it.</summary>
    private string Band(Series layer, double[] level, Func<double, double> part)
    {
        IEnumerable<string> Edge() => level.SelectMany((height, k) => new[] { Point(layer.X[k], height), Point(layer.X[k + 1], height) });
        if (Array.TrueForAll(layer.Y, value => part(value) == 0))
        {
            return "";
        }

        string near = string.Join(' ', Edge());
        for (int k = 0; k < level.Length; k++)
        {
            level[k] += part(layer.Y[k]);
        }

        return $"M{near} {string.Join(' ', Edge().Reverse())}Z";
    }

    // A dot is a round stroke of no length, because a circle would stretch with the chart.
    private Html Line(Series series)
    {
        (StringBuilder line, StringBuilder dots, bool isDrawing) = (new(), new(), false);
        foreach ((double x, double y) in series.X.Zip(series.Y))
        {
            bool isShown = double.IsFinite(X.Place(x) + Y.Place(y));
            line.Append(isShown && series.HasLine ? (isDrawing ? " " : "M") + Point(x, y) : "");
            dots.Append(isShown && series.HasDots ? $"M{Point(x, y)}h0" : "");
            isDrawing = isShown;
        }

        Html Path(string kind, string outline) => outline.Length == 0 ? Html.None
            : Html.Of($"<path class=\"{kind} {series.Color}\" d=\"{outline}\"><title>{series.Name}</title></path>");
        string area = series.IsFilled && line.Length > 0 ? $"{line}L{Point(series.X[^1], 0)} {Point(series.X[0], 0)}Z" : "";
        return Html.Join(Path("tint", area), Path("line", line.ToString()), Path("dots", dots.ToString()));
    }

    private Html Frame(IEnumerable<Html> shapes, Series[] legend)
    {
        IEnumerable<Html> rules = Y.Ticks.Select(
            tick => Html.Of($"<path class=\"{(tick.Value == 0 ? "zero" : "rule")}\" d=\"M0 {100 - Y.Place(tick.Value)}H100\"/>"));
        IEnumerable<Html> names = PointLabels.Draw([.. legend.SelectMany(series => series.PointNames.Select(
            (name, k) => (name, X.Place(series.X[k]), Y.Place(series.Y[k]), name == series.Name)))]);
        IEnumerable<Html> keys = legend.Select(series => Html.Of($"<li><i class=\"{series.Color}\"></i>{series.Name}</li>"));
        return Html.Of($"""
            <figure>
            <figcaption>{Title}</figcaption>
            <div class="plot{(IsTall ? " tall" : "")}">
            <svg viewBox="0 0 100 100" preserveAspectRatio="none" role="img" aria-label="{Title}">{rules}{shapes}</svg>{names}
            {Y.Ticks.Select(tick => Html.Of($"<span class=\"y\" style=\"bottom:{Y.Place(tick.Value)}%\">{tick.Label}</span>"))}
            {X.Ticks.Select(tick => Html.Of($"<span class=\"x\" style=\"left:{X.Place(tick.Value)}%\">{tick.Label}</span>"))}
            </div>
            {(X.Title.Length == 0 ? Html.None : Html.Of($"<p class=\"along\">{X.Title}</p>"))}
            {(legend.Length == 0 ? Html.None : Html.Of($"<ul class=\"legend\">{keys}</ul>"))}
            </figure>
            """);
    }
}
