namespace RiskModelDsl.Files.Reports;

/// <summary>Puts names beside points, each on the first side where it covers no other. One with no room is left to the legend.</summary>
internal static class PointLabels
{
    // A letter's width and a line's height, in hundredths of a plot on a phone, where they are largest.
    private const double Letter = 2.4, Line = 5.5;
    private const int MostLetters = 16;

    /// <param name="points">In hundredths of the plot, the most important first.</param>
    public static IEnumerable<Html> Draw((string Name, double X, double Y, bool IsMark)[] points)
    {
        List<Box> taken = [];
        foreach ((string name, double x, double y, bool isMark) in points.Where(point => double.IsFinite(point.X + point.Y)))
        {
            string text = name.Length <= MostLetters ? name : $"{name[..(MostLetters - 1)]}…";
            double width = Letter * (text.Length + 1);
            (string Side, Box Box)[] places =
            [
                ("east", new(x + 1, y - (Line / 2), width)), ("west", new(x - 1 - width, y - (Line / 2), width)),
                ("north", new(x - (width / 2), y + 1, width)), ("south", new(x - (width / 2), y - 1 - Line, width)),
            ];
            places = [.. places.Where(place => place.Box.Left >= -3 * Letter && place.Box.Left + width <= 100 + Letter)
                .Where(place => !taken.Exists(place.Box.Meets) && !points.Any(point => point.IsMark && place.Box.Covers(point.X, point.Y)))
                .OrderBy(place => points.Count(point => place.Box.Covers(point.X, point.Y)))];
            if (places is [var (side, box), ..])
            {
                taken.Add(box);
                yield return Html.Of(
                    $"<span class=\"name {side}{(isMark ? " strong" : "")}\" style=\"left:{x}%;bottom:{y}%\">{text}</span>");
            }
        }
    }

    private readonly record struct Box(double Left, double Bottom, double Width)
    {
        public bool Covers(double x, double y) => x > Left && x < Left + Width && y > Bottom && y < Bottom + Line;

        public bool Meets(Box other) =>
            Left < other.Left + other.Width && other.Left < Left + Width && Math.Abs(Bottom - other.Bottom) < Line;
    }
}
