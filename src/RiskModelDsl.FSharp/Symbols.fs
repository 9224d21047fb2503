namespace RiskModelDsl.FSharp

open System.Collections.Generic
open System.ComponentModel
open RiskModelDsl
open RiskModelDsl.Files

/// The forms that `withLabels` takes. It is public only because an inline function calls it.
[<EditorBrowsable(EditorBrowsableState.Never); AbstractClass; Sealed>]
type LabelForms =
    static member Add(model: Model, name: string, labels: string seq) : Model = model.WithAttribute(name, labels)

    static member Add(model: Model, name: string, labels: KeyValuePair<string, string> seq) : Model =
        model.WithAttribute(name, labels)

    static member Add(model: Model, name: string, labels: (string * string) seq) : Model =
        model.WithAttribute(name, Seq.map KeyValuePair.Create labels)

/// The names that formulas use. Each is a line of a pipeline or of `portfolio`, and comes before the name is used.
[<AutoOpen>]
module Symbols =
    [<EditorBrowsable(EditorBrowsableState.Never)>]
    let inline labelsBy< ^Forms, ^L when (^Forms or ^L): (static member Add: Model * string * ^L -> Model)>
        (model: Model, name: string, labels: ^L)
        : Model =
        ((^Forms or ^L): (static member Add: Model * string * ^L -> Model) (model, name, labels))

    /// Gives each asset a number. A name that a map leaves out, or a NaN, has none, which is not 0.
    let inline withAttribute (name: string) (values: ^V) (model: Model) : Model =
        model.WithAttribute(name, vector values)

    /// Gives each asset a label: a sequence in the assets' order, or a map or pairs by name. A label serves as a group.
    let inline withLabels (name: string) (labels: ^L) (model: Model) : Model =
        labelsBy<LabelForms, ^L>(model, name, labels)

    /// An attribute for each column of a table that has a row for each asset.
    let withAttributes (path: string) (model: Model) : Model = model.WithAttributes path

    /// As `withAttributes`, for a file that is ambiguous.
    let withAttributesUsing (options: TableFileOptions) (path: string) (model: Model) : Model =
        model.WithAttributes(path, options)

    /// Names a number or a vector.
    let inline withParameter (name: string) (value: ^V) (model: Model) : Model = model.WithParameter(name, vector value)

    /// Names a formula: the model file's `define`. `Outcome.values` has its value.
    let define (name: string) (formula: Quantity) (model: Model) : Model = model.Define(name, formula)

    /// Makes a variable known to formulas in text. One that is used in code needs no such line.
    let withVariable (variable: Quantity) (model: Model) : Model = model.WithVariable variable

    /// Names a further market over the same assets, such as a crisis.
    let withMarket (name: string) (market: Market) (model: Model) : Model = model.WithMarket(name, market)

    /// The weights that are held now, which `current` and `trade` refer to.
    let inline withHoldings (weights: ^V) (model: Model) : Model = model.WithHoldings(vector weights)
