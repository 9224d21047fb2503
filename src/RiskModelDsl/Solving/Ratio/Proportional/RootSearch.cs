namespace RiskModelDsl.Solving;

/// <summary>Finds a root of a costly function of one number that tends to rise with slope about 1, but need not be monotone.</summary>
internal static class RootSearch
{
    // The first step follows the slope of about 1, but is long enough to tell a change from the backend's error.
    private const double LeastFirstStep = 0.05;

    // A narrower bracket is round-off. Below the small residual, regula falsi converges fast and is not interrupted.
    private const double LeastBracket = 1e-14;
    private const double SmallResidual = 1e-4;

    /// <param name="evaluate">The costly part.</param>
    /// <param name="residual">The function's value; NaN where it has none.</param>
    /// <param name="reach">How far from 0 to look.</param>
    /// <param name="tolerance">How small a residual is a root.</param>
    /// <param name="finest">The least step worth taking toward a place where the function has no value.</param>
    /// <returns>The best evaluation of a bracketed root, or null if the sign never changes.</returns>
    public static T? Find<T>(Func<double, T> evaluate, Func<T, double> residual, double reach, double tolerance, double finest)
        where T : class
    {
        Point<T> At(double x) => evaluate(x) is var value ? new(x, residual(value), value) : default;

        Point<T> origin = At(0);
        for (double x = -0.25; double.IsNaN(origin.Y) && -x < reach; x *= 2)
        {
            origin = At(x);
        }

        if (!(Math.Abs(origin.Y) > tolerance))
        {
            return double.IsNaN(origin.Y) ? null : origin.Value;
        }

        foreach (int direction in (int[])[-Math.Sign(origin.Y), Math.Sign(origin.Y)])
        {
            Point<T> near = origin;
            (double step, double growth) = (Math.Clamp(1.5 * Math.Abs(origin.Y), LeastFirstStep, 2), 2);
            for (; Math.Abs(near.X) < reach && (growth > 1 || step >= finest); step = Math.Min(growth * step, 4))
            {
                Point<T> far = At(near.X + (direction * step));

                // One failure may be chance, so the first is followed by a look beyond it.
                far = double.IsNaN(far.Y) && growth > 1 ? At(far.X + (direction * step / 2)) : far;
                if (double.IsNaN(far.Y))
                {
                    // From here on the steps bisect the way to where the values end.
                    growth = 0.5;
                    continue;
                }

                if (Math.Abs(far.Y) <= tolerance || far.Y * near.Y < 0)
                {
                    return Narrow(At, near, far, tolerance).Value;
                }

                near = far;
            }
        }

        return null;
    }

    // Regula falsi with the rule of Anderson and Björck, which keeps the bracket and converges faster than linearly.
    private static Point<T> Narrow<T>(Func<double, Point<T>> at, Point<T> kept, Point<T> latest, double tolerance)
    {
        Point<T> best = Math.Abs(kept.Y) < Math.Abs(latest.Y) ? kept : latest;
        double before = Math.Abs(best.Y);
        for (int step = 0; step < 80 && Math.Abs(best.Y) > tolerance && Math.Abs(latest.X - kept.X) > LeastBracket; step++)
        {
            // Every fourth step halves the bracket unless the others gained much, so that a flat stretch cannot hold the search up.
            bool halves = step % 4 == 3 && Math.Abs(best.Y) > Math.Min(SmallResidual, 0.1 * before);
            before = step % 4 == 3 ? Math.Abs(best.Y) : before;
            Point<T> next = at(halves
                ? (kept.X + latest.X) / 2
                : latest.X - (latest.Y * (latest.X - kept.X) / (latest.Y - kept.Y)));
            next = double.IsNaN(next.Y) ? at((kept.X + latest.X) / 2) : next;
            if (double.IsNaN(next.Y))
            {
                break;
            }

            kept = next.Y * latest.Y < 0
                ? latest
                : kept with { Y = kept.Y * (1 - (next.Y / latest.Y) is > 0 and var shrink ? shrink : 0.5) };
            latest = next;
            best = Math.Abs(next.Y) < Math.Abs(best.Y) ? next : best;
        }

        return best;
    }

    private readonly record struct Point<T>(double X, double Y, T Value);
}
