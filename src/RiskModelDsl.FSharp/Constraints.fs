namespace RiskModelDsl.FSharp

open System.ComponentModel
open RiskModelDsl

/// What can be bounded by what. It is public only because inline functions call it.
[<EditorBrowsable(EditorBrowsableState.Never); AbstractClass; Sealed>]
type Bounds =
    static member AtMost(subject: Quantity, max: float) : Constraint = subject.AtMost(Quantity.Of max)
    static member AtMost(subject: Quantity, max: int) : Constraint = subject.AtMost(Quantity.Of(float max))
    static member AtMost(subject: Quantity, max: Quantity) : Constraint = subject.AtMost max
    // A number on the left is generic, so that a subject of unknown type is still inferred to be a quantity.
    static member inline AtMost(subject: ^N, max: Quantity) : Constraint = max.AtLeast(Quantity.Of(float subject))
    static member inline AtMost(subject: Box, max: ^V) : Constraint = subject.AtMost(vector max)

    static member AtLeast(subject: Quantity, min: float) : Constraint = subject.AtLeast(Quantity.Of min)
    static member AtLeast(subject: Quantity, min: int) : Constraint = subject.AtLeast(Quantity.Of(float min))
    static member AtLeast(subject: Quantity, min: Quantity) : Constraint = subject.AtLeast min
    static member inline AtLeast(subject: ^N, min: Quantity) : Constraint = min.AtMost(Quantity.Of(float subject))
    static member inline AtLeast(subject: Box, min: ^V) : Constraint = subject.AtLeast(vector min)

    static member Between(subject: Quantity, min: float, max: float) : Constraint = subject.Between(min, max)
    static member Between(subject: Quantity, min: int, max: int) : Constraint = subject.Between(float min, float max)

    static member Between(subject: Quantity, min: Quantity, max: Quantity) : Constraint =
        if obj.ReferenceEquals(min, max) then
            FormulaExtensions.EqualTo(subject, min)
        else
            FormulaExtensions.Between(subject, min, max)

    static member inline Between(subject: Box, min: ^L, max: ^U) : Constraint = subject.Between(vector min, vector max)

/// Constraints. A quantity is bounded by a number or by another quantity, and `eachWeight` by a vector in any form.
[<AutoOpen>]
module Constraints =
    [<EditorBrowsable(EditorBrowsableState.Never)>]
    let inline atMostBy< ^Bounds, ^S, ^B when (^Bounds or ^S): (static member AtMost: ^S * ^B -> Constraint)>
        (subject: ^S, max: ^B)
        : Constraint =
        ((^Bounds or ^S): (static member AtMost: ^S * ^B -> Constraint) (subject, max))

    [<EditorBrowsable(EditorBrowsableState.Never)>]
    let inline atLeastBy< ^Bounds, ^S, ^B when (^Bounds or ^S): (static member AtLeast: ^S * ^B -> Constraint)>
        (subject: ^S, min: ^B)
        : Constraint =
        ((^Bounds or ^S): (static member AtLeast: ^S * ^B -> Constraint) (subject, min))

    [<EditorBrowsable(EditorBrowsableState.Never)>]
    let inline betweenBy< ^Bounds, ^S, ^L, ^U when (^Bounds or ^S): (static member Between: ^S * ^L * ^U -> Constraint)>
        (subject: ^S, min: ^L, max: ^U)
        : Constraint =
        ((^Bounds or ^S): (static member Between: ^S * ^L * ^U -> Constraint) (subject, min, max))

    /// subject ≤ max.
    let inline atMost (max: ^B) (subject: ^S) : Constraint = atMostBy<Bounds, ^S, ^B>(subject, max)

    /// subject ≥ min.
    let inline atLeast (min: ^B) (subject: ^S) : Constraint = atLeastBy<Bounds, ^S, ^B>(subject, min)

    /// min ≤ subject ≤ max.
    let inline between (min: ^L) (max: ^U) (subject: ^S) : Constraint = betweenBy<Bounds, ^S, ^L, ^U>(subject, min, max)

    /// subject = value.
    let inline equalTo (value: ^B) (subject: ^S) : Constraint = between value value subject

    /// subject ≤ max.
    let inline (.<=) (subject: ^S) (max: ^B) : Constraint = atMost max subject

    /// subject ≥ min.
    let inline (.>=) (subject: ^S) (min: ^B) : Constraint = atLeast min subject

    /// subject = value.
    let inline (.=) (subject: ^S) (value: ^B) : Constraint = equalTo value subject

    /// The same constraint under the name that results and conflicts will use.
    let named (name: string) (limit: Constraint) : Constraint = limit.Named name

    /// The same constraint as one that may give way, at this cost in the objective for each unit of violation.
    let withPenalty (penalty: float) (limit: Constraint) : Constraint = limit.Soft(penalty = penalty)

    /// The same constraint as one that gives way only if it must. Those of priority 1 are kept first.
    let withPriority (priority: int) (limit: Constraint) : Constraint = limit.Soft(priority = priority)

    /// Each weight by itself, to be bounded: the model file's `box`.
    let eachWeight: Box = Quantities.EachWeight

    /// Each weight of these assets, and of the members of these groups.
    let eachWeightOf (names: string list) : Box = Quantities.EachWeight.Of names

    /// Lifts the default constraint Σx = 1.
    let freeBudget: Constraint = Quantities.FreeBudget

    /// Each weight is 0, or at least this large in size. It needs an integer backend.
    let minPosition (size: float) : Constraint = Quantities.MinPosition size
