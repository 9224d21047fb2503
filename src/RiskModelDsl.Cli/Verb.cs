using System.CommandLine;
using RiskModelDsl.Files.Outputs;

namespace RiskModelDsl.Cli;

/// <summary>One command. To add one, derive from this in Commands/ and list it in <see cref="CommandLine"/>.</summary>
internal abstract class Verb(string name, string description)
{
    public string Name => name;

    public string Description => description;

    /// <summary>Its own options. FILE, --format, --out and --solver are shared.</summary>
    public virtual IEnumerable<Option> Options => [];

    /// <summary>An argument of its own, after FILE.</summary>
    public virtual Argument? Operand => null;

    /// <summary>Whether --out is what the command makes, and no copy of its result.</summary>
    public virtual bool WritesOutItself => false;

    /// <summary>
    /// Whether it asks one question of one model. The time limit then covers loading too, and Ctrl+C gives what was found so far.
    /// </summary>
    public virtual bool IsOneSolve => false;

    /// <summary>Whether FILE may be repeated.</summary>
    public virtual bool TakesManyFiles => false;

    /// <summary>Whether it takes --report, and so gives its output a <see cref="Output.SaveReport"/>.</summary>
    public virtual bool HasReport => false;

    /// <summary>The rows and columns that its tables are sure to need, so that a workbook can be refused before the work is done.</summary>
    public virtual (long Rows, long Columns) LargestSheet(Invocation call) => (1 + call.Model.Market.Assets.Count, 1);

    /// <summary>Does the work. Bad input throws <see cref="ModelException"/>, which becomes the status <c>invalid</c>.</summary>
    public abstract Output Run(Invocation call);
}
