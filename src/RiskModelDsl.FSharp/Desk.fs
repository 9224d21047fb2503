namespace RiskModelDsl.FSharp

open System.Collections.Generic
open RiskModelDsl
open RiskModelDsl.Files

/// What ties a model to a real book. Each is a line of a pipeline or of `portfolio`.
[<AutoOpen>]
module DeskSettings =
    /// The value of each position, and the cash beside them.
    let inline withHeldValues (values: ^V) (cash: float) (model: Model) : Model =
        model.WithHoldings(Holdings.OfValues(vector values, cash))

    /// The shares that are held, at the last prices of the market's table, and the cash beside them.
    let inline withHeldShares (shares: ^V) (cash: float) (model: Model) : Model =
        model.WithHoldings(Holdings.OfShares(vector shares, cash))

    /// As `withHeldShares`, at these prices.
    let inline withHeldSharesAt (prices: ^P) (shares: ^V) (cash: float) (model: Model) : Model =
        model.WithHoldings(Holdings.OfShares(vector shares, cash, vector prices))

    /// What orders cost and must keep to, as in `Trading(Cost = vector 0.001, MaxTrades = 20)`.
    let withTrading (trading: Trading) (model: Model) : Model = model.WithTrading trading

    /// Replaces the budget by Σx + cash = 1. Cash below 0 is borrowed, at the risk-free rate plus the spread.
    let withCash (least: float) (most: float) (borrowSpread: float) (model: Model) : Model =
        model.WithCash(least, most, borrowSpread)

    /// Levers the risk budget to this risk, as far as the constraints allow. It comes after the risk budget.
    let withRiskTarget (target: float) (model: Model) : Model = model.WithRiskTarget target

    /// Names a stress, such as `Stress.Between(first, last)`. It must come before its `loss` is used.
    let withStress (name: string) (stress: Stress) (model: Model) : Model = model.WithStress(name, stress)

    /// Names a stress in which some assets, or some factors, have these returns, and the rest move as expected.
    let withShock (name: string) (returns: (string * float) seq) (model: Model) : Model =
        model.WithStress(name, Stress.Shock(Seq.map KeyValuePair.Create returns))

    /// The title of the model's reports, and paragraphs to stand under it.
    let withReport (title: string) (notes: string seq) (model: Model) : Model = model.WithReport(title, notes)

/// From holdings to orders. What is undefined is None.
[<RequireQualifiedAccess>]
module Orders =
    /// The orders that take the holdings nearest to the model's answer.
    let rebalance (model: Model) : OrderList = model.Rebalance()

    /// As `rebalance`.
    let rebalanceAsync (model: Model) : Async<OrderList> =
        Interop.inBackground (fun stop -> model.Rebalance(cancellation = stop))

    /// The orders, or the reason why there can be none.
    let toResult (orders: OrderList) : Result<Order list, string> =
        if orders.After.HasPortfolio then
            Ok(List.ofSeq orders.Orders)
        else
            Error orders.Message

    /// The shares of each asset afterwards.
    let shares (orders: OrderList) : Map<string, float> option = Option.ofObj orders.Shares |> Option.map Interop.toMap

    /// The money that is left afterwards.
    let cash (orders: OrderList) : float option = Option.ofNullable orders.Cash

    /// The JSON object that the command line prints.
    let toJson (orders: OrderList) : string = orders.ToJson()

    /// Writes the orders whole or not at all, in the form that the path's extension names.
    let save (path: string) (orders: OrderList) : unit = orders.Save path

/// How the holdings stand to the rules.
[<RequireQualifiedAccess>]
module Audits =
    /// Holds the holdings against every rule.
    let run (model: Model) : Audit = model.Audit()

    /// As `run`.
    let runAsync (model: Model) : Async<Audit> = Interop.inBackground (fun stop -> model.Audit(cancellation = stop))

    /// The hard rules that are broken, each with how far.
    let conflict (audit: Audit) : ClashRow list = ClashRow.Of audit.Conflict

    /// The allowed weights that take the least trade, if anything is broken.
    let cure (audit: Audit) : Map<string, float> option = Option.ofObj audit.Cure |> Option.map Interop.toMap

    /// The JSON object that the command line prints.
    let toJson (audit: Audit) : string = audit.ToJson()

    /// Writes the audit whole or not at all, in the form that the path's extension names.
    let save (path: string) (audit: Audit) : unit = audit.Save path
