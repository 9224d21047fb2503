using static RiskModelDsl.Expressions.Parameter;

namespace RiskModelDsl.Expressions;

/// <summary>Barriers on budgets, and divergences from reference weights b, which are equal by default.</summary>
internal static class BarrierWords
{
    private static readonly Parameter From = Vector("from", VectorRole.Budgets, ModelVector.Equal);

    public static Word Barrier { get; } = new(
        "barrier",
        Topic.Barriers,
        "−Σ bᵢ ln_q(xᵢ/bᵢ), with ln_q t = (t^(1−q) − 1)/(1 − q) and q = (1 − α)/2. The budgets are rescaled to sum to 1. "
        + "`alpha` defaults to −1, the plain logarithm; `q` may stand in its place",
        0,
        [Vector("budgets", VectorRole.Budgets, ModelVector.Equal), Number("alpha").Optional, Number("q").Optional],
        given => new QLogBarrier(
            Require.Shares(given.Vector("budgets")!, given.Scope.Assets), QLogBarrier.Checked(Q(given) ?? 1, "barrier")))
    { Item = new("barrier", IsCurved: true) };

    public static Word AnyDivergence { get; } = new(
        "divergence",
        Topic.Barriers,
        "One of the four below, by its `kind`, which is `kl` by default; or with `q`, the barrier on b as it is",
        0,
        [Choice("kind", ["kl", "reverse_kl", "hellinger", "q", "amari"]), From, Number("q").Optional, Number("alpha").Optional],
        OfKind)
    { Item = new("divergence", IsCurved: true) };

    public static Word Kl { get; } = new("kl", Topic.Barriers, "−Σ b ln(x/b)", 0, [From], given => new QLogBarrier(Reference(given), 1));

    public static Word ReverseKlWord { get; } = new(
        "reverse_kl", Topic.Barriers, "Σ x ln(x/b). An asset with b = 0 is not held", 0, [From], given => new ReverseKl(Reference(given)));

    public static Word Hellinger { get; } = new(
        "hellinger", Topic.Barriers, "½ Σ (√b − √x)²", 0, [From], given => new HellingerDistance(Reference(given)));

    public static Word Amari { get; } = new(
        "amari", Topic.Barriers, "4/(1 − α²) Σ b (1 − (x/b)^((1+α)/2)), and its limits at α = ±1", 0, [From, Number("alpha")], AmariOf);

    private static double? Q(Arguments given)
    {
        Require.That(!given.Has("q") || !given.Has("alpha"), $"'q' and 'alpha' do not go together: q = (1 - alpha)/2. Keep one.");
        return given.Number("q") ?? (1 - given.Number("alpha")) / 2;
    }

    private static Divergence OfKind(Arguments given)
    {
        string kind = given.Choice("kind") ?? (given.Has("q") ? "q" : "kl");
        given.Refuse("q", kind == "q", "goes with 'kind: q' only");
        given.Refuse("alpha", kind is "q" or "amari", "goes with 'kind: amari' or 'kind: q' only");
        return kind switch
        {
            "kl" => new QLogBarrier(Reference(given), 1),
            "reverse_kl" => new ReverseKl(Reference(given)),
            "hellinger" => new HellingerDistance(Reference(given)),
            "q" => new QLogBarrier(
                Reference(given), QLogBarrier.Checked(Q(given) ?? throw new ModelException("'divergence' needs 'q'."), "q divergence")),
            _ => AmariOf(given),
        };
    }

    private static Divergence AmariOf(Arguments given) =>
        (given.Number("alpha") ?? throw new ModelException($"'{given.Name}' needs 'alpha'.")) switch
        {
            1 => new ReverseKl(Reference(given)),
            var alpha => new AmariDivergence(Reference(given), AmariDivergence.Checked(alpha)),
        };

    private static double[] Reference(Arguments given)
    {
        // No divergence is measured from nothing, so until something is held it has its default reference.
        ModelVector from = given.Vector("from")!;
        double[] reference = (from == ModelVector.Current ? ModelVector.Equal : from).ResolveNonNegative(given.Scope.Assets, "from");
        return Numerics.Vectors.Sum(reference) > 0 ? reference : throw new ModelException("The reference 'from' of a divergence is all 0.");
    }
}
