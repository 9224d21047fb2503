namespace RiskModelDsl.FSharp

open RiskModelDsl

/// The builder of `portfolio`. A line is a constraint, its text, or any function from a model to a model.
/// There are no custom operations, since those would rule out `if`, and `for` around other lines.
[<Sealed>]
type PortfolioBuilder internal (start: Model) =
    member _.Yield(step: Model -> Model) : (Model -> Model) list = [ step ]
    member _.Yield(limit: Constraint) : (Model -> Model) list = [ subjectTo [ limit ] ]
    member _.Yield(rule: string) : (Model -> Model) list = [ subjectTo [ Constraint.Parse rule ] ]
    member _.YieldFrom(limits: Constraint seq) : (Model -> Model) list = [ subjectTo limits ]
    member _.Zero() : (Model -> Model) list = []
    member _.Delay(lines: unit -> (Model -> Model) list) : (Model -> Model) list = lines ()

    member _.Combine(first: (Model -> Model) list, rest: (Model -> Model) list) : (Model -> Model) list = first @ rest

    member _.For(items: 'T seq, lines: 'T -> (Model -> Model) list) : (Model -> Model) list =
        items |> Seq.collect lines |> List.ofSeq

    member _.Run(steps: (Model -> Model) list) : Model =
        start.WithBlock(steps |> List.map (fun step -> System.Func<Model, Model> step))

[<AutoOpen>]
module Builder =
    /// A model of this market, written line by line. With no lines it is long-only, fully invested risk parity.
    let portfolio (market: Market) : PortfolioBuilder = PortfolioBuilder(Model.For market)

    /// A model that starts from another, such as one that was read from a file.
    let extend (model: Model) : PortfolioBuilder = PortfolioBuilder model
