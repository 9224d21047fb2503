namespace RiskModelDsl.Expressions;

internal static class MeanWord
{
    public static Word Mean { get; } = new(
        "mean", Topic.Linear, "The mean of the elements", degree: 0, [Parameter.Formula("v")],
        given => given.Elements("v").Total().Times(1.0 / given["v"].Length));
}
