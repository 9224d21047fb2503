namespace RiskModelDsl.Cli;

/// <summary>Colours text for a terminal, or leaves it plain.</summary>
internal sealed class Ink(bool hasColor)
{
    public string Bold(string text) => Marked("1", text);

    public string Faint(string text) => Marked("2", text);

    public string Green(string text) => Marked("1;32", text);

    public string Red(string text) => Marked("1;31", text);

    public string Bar(string text, bool isNegative) => Marked(isNegative ? "31" : "36", text);

    private string Marked(string code, string text) => hasColor && text.Length > 0 ? $"\e[{code}m{text}\e[0m" : text;
}
