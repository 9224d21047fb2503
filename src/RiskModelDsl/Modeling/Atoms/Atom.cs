using RiskModelDsl.Compilation;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Modeling;

internal enum Shape
{
    Linear,
    Convex,
    NonConvex,
    Integer,
}

/// <summary>One word of the vocabulary. To add a quantity, derive from this and name it in <see cref="Quantities"/>.</summary>
internal abstract record Atom
{
    /// <summary>The word, as messages and default names of constraints give it.</summary>
    public abstract string Name { get; }

    public abstract Shape Shape { get; }

    /// <summary>Whether it may only be pushed down: given a positive weight, or a max.</summary>
    public virtual bool IsCurved => Shape == Shape.Convex;

    /// <summary>Throws if a name or a vector does not fit the market.</summary>
    public virtual void Check(Scope scope)
    {
    }

    /// <summary>The value by its definition. It checks the compiled program, so it should not go through it.</summary>
    public abstract double Evaluate(Valuation at);

    /// <summary>The size that the value naturally has, against which a breach of a bound is measured.</summary>
    public virtual double Unit(Valuation at) => at.Size;

    /// <summary>The expression in the program's variables. It may add variables, rows and bounds to the compiler.</summary>
    public abstract ConvexSum Compile(Compiler compiler);

    /// <summary>
    /// The square root of the value, where that is a norm: a bound on a norm is better conditioned than one on its square.
    /// </summary>
    public virtual ConvexSum? CompileRoot(Compiler compiler) => null;

    /// <summary>For a distance from some weights, those weights. There it is 0, and at no others of the same sum is it less.</summary>
    public virtual double[]? Centre(Scope scope) => null;

    /// <summary>Throws if the answer shows that what the user said of the atom is untrue.</summary>
    public virtual void CheckAnswer(Valuation at)
    {
    }

    public virtual Atom Rebind(Rebinding rebinding) => this;
}
