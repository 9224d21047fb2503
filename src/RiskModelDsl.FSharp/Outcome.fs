namespace RiskModelDsl.FSharp

open RiskModelDsl
open RiskModelDsl.Files

/// How a portfolio stands to one constraint.
type ConstraintRow =
    {
        /// The constraint's name.
        Constraint: string
        /// What is bounded; for a box, the weight that is nearest its bound.
        Level: float
        /// Whether it is at a bound.
        Binding: bool
        /// The change of the objective per unit rise of the bound that binds.
        ShadowPrice: float option
    }

/// One of the constraints that cannot all hold.
type ClashRow =
    {
        /// The constraint's name.
        Constraint: string
        /// How far its bound alone would have to give way, if any such move is enough.
        Relaxation: float option
    }

    static member internal Of(conflict: Clash seq) : ClashRow list =
        [
            for clash in conflict ->
                {
                    Constraint = clash.Name
                    Relaxation = Option.ofNullable clash.Relaxation
                }
        ]

/// What a result says besides its status, message and solver. What is undefined is None.
[<RequireQualifiedAccess>]
module Outcome =
    /// The portfolio, if there is one.
    let portfolio (result: Result) : Portfolio option = if result.HasPortfolio then Some result.Portfolio else None

    /// The portfolio, or the reason why there is none.
    let toResult (result: Result) : Result<Portfolio, string> =
        if result.HasPortfolio then
            Ok result.Portfolio
        else
            Error result.Message

    /// What the user should know about the data and the answer.
    let warnings (result: Result) : string list = List.ofSeq result.Warnings

    /// The value of what was minimised or maximised.
    let objective (result: Result) : float option = Option.ofNullable result.Objective

    /// The largest difference between a risk share and the one that the budgets ask for.
    let budgetError (result: Result) : float option = Option.ofNullable result.BudgetError

    /// The scale c of a standard-deviation measure.
    let scale (result: Result) : float option = Option.ofNullable result.Scale

    /// The residuals of the answer, or of the point that failed.
    let certificate (result: Result) : Certificate option = Option.ofObj result.Certificate

    /// Each constraint's value and shadow price.
    let constraints (result: Result) : ConstraintRow list =
        [
            for limit in result.Constraints ->
                {
                    Constraint = limit.Name
                    Level = limit.Value
                    Binding = limit.Binding
                    ShadowPrice = Option.ofNullable limit.ShadowPrice
                }
        ]

    /// The constraints that are not met, each with its violation.
    let violations (result: Result) : (string * float) list =
        [
            for limit in result.Constraints do
                if limit.Violation > 0.0 then
                    limit.Name, limit.Violation
        ]

    /// The elements of each constraint on a vector, by the constraint's name.
    let elements (result: Result) : Map<string, ElementReport list> =
        result.Constraints
        |> Seq.filter (fun limit -> limit.Elements.Count > 0)
        |> Seq.map (fun limit -> limit.Name, List.ofSeq limit.Elements)
        |> Map.ofSeq

    /// The value of each definition. Match one with `OneNumber` and `ByLabel`.
    let values (result: Result) : Map<string, FormulaValue> = result.Values |> Seq.map (|KeyValue|) |> Map.ofSeq

    /// The value of each variable.
    let variables (result: Result) : Map<string, FormulaValue> = result.Variables |> Seq.map (|KeyValue|) |> Map.ofSeq

    /// For each constraint of the conflict, the elements that take part.
    let clashingElements (result: Result) : Map<string, string list> =
        Map [ for clash in result.Conflict -> clash.Name, List.ofSeq clash.Elements ]

    /// If infeasible: constraints that cannot all hold; or all that given weights break.
    let conflict (result: Result) : ClashRow list = ClashRow.Of result.Conflict

    /// Whether none of the conflict is spare. False if some may be, as after a stop; None if none was sought.
    let conflictIsMinimal (result: Result) : bool option = Option.ofNullable result.ConflictIsMinimal

    /// Those of the conflict whose relaxation alone is known to make the whole model feasible.
    let remedies (result: Result) : ClashRow list =
        result.Conflict |> Seq.filter _.MakesFeasible.GetValueOrDefault() |> ClashRow.Of

    /// For an integer model: the best objective that any portfolio could have, as far as the backend proved.
    let bound (result: Result) : float option = Option.ofNullable result.Bound

    /// Whether the bound was checked apart from the search. If not, it is the backend's word.
    let boundIsChecked (result: Result) : bool = result.BoundIsChecked

    /// For an integer model: the relative distance from the objective to the bound.
    let gap (result: Result) : float option = Option.ofNullable result.Gap

    /// For an integer model whose time ran out: the best portfolio so far.
    let incumbent (result: Result) : Portfolio option = Option.ofObj result.Incumbent

    /// The JSON object that the command line prints.
    let toJson (result: Result) : string = result.ToJson()

    /// A row for each asset or, without a portfolio, the status and the message.
    let toCsv (result: Result) : string = result.ToCsv()

    /// Writes the result whole or not at all, in the form that the path's extension names.
    let save (path: string) (result: Result) : unit = result.Save path

[<AutoOpen>]
module Patterns =
    /// Every result is a portfolio, a set of constraints that clash, or another reason why there is no portfolio.
    let (|Solved|Infeasible|NotSolved|) (result: Result) : Choice<Portfolio, ClashRow list, string> =
        if result.HasPortfolio then
            Solved result.Portfolio
        elif result.Status = Status.Infeasible then
            Infeasible(Outcome.conflict result)
        else
            NotSolved result.Message

    /// The change of weights along which the objective improves for ever. Match it before `NotSolved`, which includes it.
    let (|Unbounded|_|) (result: Result) : Map<string, float> option =
        Option.ofObj result.Direction |> Option.map Interop.toMap

    /// A definition or a variable is one number, or a number for each label.
    let (|OneNumber|ByLabel|) (value: FormulaValue) : Choice<float, Map<string, float>> =
        match value.Elements with
        | null -> OneNumber value.Number
        | elements -> ByLabel(Interop.toMap elements)

    /// How a model stands to an invariance. `Broken` has the largest change of a weight and its asset, if any moved.
    let (|Holds|Broken|NotApplicable|Undecided|)
        (finding: InvarianceFinding)
        : Choice<unit, (string * float) option, string, string> =
        match finding.Verdict with
        | InvarianceVerdict.Holds -> Holds
        | InvarianceVerdict.Broken ->
            Broken(Option.ofObj finding.Asset |> Option.map (fun asset -> asset, finding.Deviation.Value))
        | InvarianceVerdict.NotApplicable -> NotApplicable finding.Message
        | _ -> Undecided finding.Message

    /// What became of a claim. `Vacuous` has constraints that clash: the model allows no portfolio at all.
    let (|Proved|Refuted|Vacuous|Unproved|) (proof: Proof) : Choice<unit, Map<string, float>, ClashRow list, string> =
        match proof.Status with
        | ProofStatus.Proved -> Proved
        | ProofStatus.Refuted -> Refuted(Interop.toMap proof.Counterexample)
        | ProofStatus.Infeasible -> Vacuous(ClashRow.Of proof.Conflict)
        | _ -> Unproved proof.Message

[<RequireQualifiedAccess>]
module InvarianceReport =
    /// One finding for each invariance.
    let findings (report: InvarianceReport) : InvarianceFinding list = List.ofSeq report.Findings

    /// The mean Hellinger distance by which listing an asset twice moves the weights.
    let duplicationSensitivity (report: InvarianceReport) : float option =
        Option.ofNullable report.DuplicationSensitivity
