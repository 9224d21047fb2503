/// Orders on drawn books, against plain arithmetic and against every order list that there is.
module RiskModelDsl.Tests.Desk.OrderTests

open System
open Expecto
open FsCheck
open FsCheck.FSharp
open RiskModelDsl
open RiskModelDsl.FSharp
open RiskModelDsl.Tests

type private Book =
    {
        Shares: float[]
        Prices: float[]
        Cash: float
        Cap: float
        Trading: Trading
        Rate: float
        Lot: float
        Volatilities: float[]
    }

    member book.Wealth = book.Cash + Array.sum (Array.map2 (*) book.Shares book.Prices)

let private draw count (lots: float list) seed =
    let random = Random seed
    let pick (choices: 'T list) = choices[random.Next choices.Length]
    let rate, lot = pick [ 0.0; 0.001; 0.01 ], pick lots

    {
        Shares = Array.init count (fun _ -> float (pick [ 0; random.Next 150; random.Next 150 ]))
        Prices = Array.init count (fun _ -> float (random.Next(2000, 9000)) / 100.0)
        Cash = float (random.Next(2000, 6000))
        Cap = pick [ 1.0; 1.25 / float count ]
        Rate = rate
        Lot = lot
        Volatilities = Array.init count (fun _ -> 0.05 + 0.25 * random.NextDouble())
        Trading =
            Trading(
                Cost = vector rate,
                Lot = vector lot,
                Fee = pick [ 0.0; 20.0 ],
                MinTrade = pick [ 0.0; 900.0 ],
                MinCash = pick [ 0.0; 0.03 ],
                MaxTrades = pick [ Nullable(); Nullable(count - 1) ]
            )
    }

let private modelOf book =
    Market.FromVolatilities(book.Volatilities, ModelMatrix.All 0.2)
    |> Model.ofMarket
    |> withHeldSharesAt book.Prices book.Shares book.Cash
    |> withTrading book.Trading
    |> subjectTo [ Quantities.EachWeight.AtMost(vector book.Cap) ]

let private costOf book (trades: float[]) =
    Array.map2
        (fun trade price ->
            if trade = 0.0 then
                0.0
            else
                book.Trading.Fee + book.Rate * abs trade * price)
        trades
        book.Prices
    |> Array.sum

let private valuesAfter book (trades: float[]) =
    trades |> Array.mapi (fun i trade -> (book.Shares[i] + trade) * book.Prices[i])

let private isAllowed book (trades: float[]) =
    let values, left = valuesAfter book trades, book.Wealth - costOf book trades

    let isOrder i trade =
        trade = 0.0 || trade = -book.Shares[i] || abs trade * book.Prices[i] >= book.Trading.MinTrade - 1e-6

    left - Array.sum values >= book.Trading.MinCash.Value * book.Wealth - 1e-6
    && values |> Array.forall (fun value -> value >= 0.0 && value <= (book.Cap + 1e-8) * left)
    && trades |> Array.mapi isOrder |> Array.forall id
    && trades |> Array.filter ((<>) 0.0) |> Array.length <= book.Trading.MaxTrades.GetValueOrDefault 1000

let private tradesOf book (orders: OrderList) = Array.map2 (-) (Array.ofSeq orders.Shares.Values) book.Shares

/// The least distance over every list of whole lots and whole sales.
let private enumerated (book: Book) (target: float[]) =
    let choices (i: int) =
        [ for lots in -20 .. int (book.Wealth / book.Prices[i] / book.Lot) -> float lots * book.Lot ]
        |> List.append [ -book.Shares[i] ]
        |> List.filter (fun trade -> trade >= -book.Shares[i])

    [
        for a in choices 0 do
            for b in choices 1 do
                for c in choices 2 do
                    if isAllowed book [| a; b; c |] then
                        Array.map2
                            (fun value aim -> (value / book.Wealth - aim) ** 2.0)
                            (valuesAfter book [| a; b; c |])
                            target
                        |> Array.sum
    ]
    |> List.fold min infinity

let private forSeeds count name (check: int -> unit) =
    testPropertyWithConfig (seeded count) name (Prop.forAll (Arb.fromGen (Gen.choose (0, 1_000_000))) check)

let private small = "market: {volatilities: {Bonds: 5%, Stocks: 20%, Gold: 15%}}\n"

let private held = "holdings: {shares: [100, 300, 7], prices: [100, 50, 200], cash: 1000}\n"

let private rebalanced text = (Model.parse (small + text)).Rebalance()

let private conflictOf (orders: OrderList) = set [ for clash in orders.After.Conflict -> clash.Name ]

[<Tests>]
let properties =
    testList
        "orders"
        [
            forSeeds 30 "are the best of all lists, or there is none" (fun seed ->
                let book = draw 3 [ 20.0; 35.0 ] seed
                let orders = (modelOf book).Rebalance()
                let best = enumerated book (orders.Target.Portfolio.ToArray())

                if Double.IsFinite best then
                    Expect.equal orders.Status Status.Optimal orders.Message
                    expectNear (1e-5 * best) best orders.Distance.Value "distance"
                else
                    Expect.equal orders.Status Status.Infeasible orders.Message)

            forSeeds 20 "conserve wealth less costs, and leave a book that passes an audit" (fun seed ->
                let book = draw 7 [ 0.0; 1.0; 5.0 ] seed
                let orders = (modelOf book).Rebalance()
                Expect.isTrue orders.After.HasPortfolio orders.Message
                let trades = tradesOf book orders |> Array.map (fun trade -> Math.Round(trade, 11))
                let after = Array.sum (valuesAfter book trades) + orders.Cash.Value
                expectNear 1e-6 (book.Wealth - costOf book trades) after "wealth"
                expectNear 1e-6 (costOf book trades) orders.Cost "cost"
                Expect.isTrue (isAllowed book trades) "allowed"
                Expect.isLessThanOrEqual orders.Bound.Value orders.Distance.Value "bound"

                let audit = modelOf book |> withHeldSharesAt book.Prices orders.Shares orders.Cash.Value |> Audits.run
                Expect.equal audit.Status Status.Evaluated audit.Message)

            forSeeds 15 "are not given to a book at its target" (fun seed ->
                let book = draw 6 [ 0.0; 1.0 ] seed
                let target = (modelOf book).Rebalance().Target.Portfolio.ToArray()
                let shares = Array.map2 (fun weight price -> 1e6 * weight / price) target book.Prices

                let orders =
                    modelOf book
                    |> withHeldSharesAt book.Prices shares (1e6 * book.Trading.MinCash.Value)
                    |> Orders.rebalance

                Expect.equal (Orders.toResult orders) (Ok []) orders.Message)

            test "for 500 assets come with a small gap, and are the same each time" {
                let trading = Trading(Cost = vector 0.001, Fee = 5.0, MinTrade = 900.0, MinCash = 0.01, MaxTrades = 300)

                let book =
                    { draw 500 [ 1.0 ] 3 with
                        Trading = trading
                        Rate = 0.001
                        Cap = 1.0
                    }

                let orders = (modelOf book).Rebalance()
                Expect.isTrue (isAllowed book (tradesOf book orders)) "allowed"
                Expect.isLessThan orders.Gap.Value 0.01 "gap"
                Expect.sequenceEqual ((modelOf book).Rebalance().Orders) orders.Orders "again"
            }
        ]

[<Tests>]
let cases =
    testList
        "rebalancing"
        [
            test "sells an odd lot whole, and what is not among the assets" {
                let orders =
                    rebalanced
                        "holdings: {shares: {Bonds: 100, Gold: 7, Old: 3}, prices: {Bonds: 100, Stocks: 50, \
                         Gold: 200, Old: 10}}\n\
                         trading: {lot: 10}\nobjective: {weights: [0.5, 0.5, 0]}"

                let sales = [ for order in orders.Orders -> order.Name, order.Shares.Value ]
                Expect.containsAll sales [ "Gold", -7.0; "Old", -3.0 ] "sales"
                expectMentions [ "'Old'"; "is sold" ] (String.concat " " orders.Warnings)
            }

            test "leaves alone what is within the band" {
                let orders =
                    rebalanced
                        "holdings: {values: [50, 31, 19]}\ntrading: {band: 2%}\nobjective: {weights: [0.4, 0.3, 0.3]}"

                Expect.equal [ for order in orders.Orders -> order.Name ] [ "Bonds"; "Gold" ] "traded"
                expectAllNear 1e-6 [ -10.5; 10.5 ] [ for order in orders.Orders -> order.Value ] "the miss is shared"
            }

            test "keeps to curved, integer and non-convex rules" {
                let rules =
                    [ "volatility <= 4.8%"; "turnover <= 30%"; "{cardinality: {max: 2}}"; "risk_share(Stocks) <= 20%" ]

                for rule in rules do
                    let orders =
                        rebalanced
                            $"%s{held}trading: {{lot: 5}}\n\
                              objective: {{maximize: 'dot(volatilities, w) - 9 * variance'}}\nconstraints: [%s{rule}]"

                    Expect.isTrue orders.After.HasPortfolio orders.Message
                    Expect.all orders.After.Constraints (fun report -> report.Violation = 0.0) rule
            }

            test "borrows no more than the model's cash allows" {
                let orders =
                    rebalanced (
                        held + "cash: {min: -20%}\ntrading: {cost: 1%}\nobjective: {risk_budget: {target: 15%}}"
                    )

                Expect.isGreaterThanOrEqual orders.Cash.Value (-0.2 * 27400.0) "floor"
                Expect.isLessThan orders.Cash.Value (-0.19 * 27400.0) "borrowed"
            }

            test "names the keys of trading in a conflict" {
                let orders =
                    rebalanced (
                        held + "trading: {max_trades: 1, cost: 10bp}\nconstraints: [{name: cap, rule: w <= 34%}]"
                    )

                Expect.equal
                    (orders.Status, conflictOf orders)
                    (Status.Infeasible, set [ "cap"; "max_trades" ])
                    orders.Message

                let orders = rebalanced (held + "constraints: [{name: exact, rule: 'w[Gold] = 10%'}]")
                Expect.equal (conflictOf orders) (set [ "exact"; "lot" ]) orders.Message
            }

            test "names what is at fault in the broker's file" {
                let prices =
                    "date,AAA,BBB\n2024-01-01,10,20\n2024-01-02,11,19\n2024-01-03,10,21\n2024-01-04,12,22\n\
                     2024-01-05,11,"

                for book, keys, words in
                    [
                        "AAA,5\nAAB,3", "", [ "'AAB'"; "no price" ]
                        "AAA,5\nBBB,3", "", [ "'BBB'"; "2024-01-04"; "stale" ]
                        "AAA,5", "", [ "'BBB'"; "no price" ]
                        "AAA,5\nAAA,3", "", [ "'AAA' twice"; "line 3" ]
                        "AAA,5", "trading: {lot: {BBB: -10}}", [ "'lot'"; "'BBB'"; "line 3" ]
                        "AAA,5", "trading: {min_cash: 5000}", [ "'min_cash'"; "fraction" ]
                    ] do
                    let model = "market: {prices: prices.csv}\nholdings: {shares: book.csv}\n" + keys

                    StudyRuns.withFiles
                        [ "prices.csv", prices; "book.csv", "name,shares\n" + book; "m.yaml", model ]
                        (fun path ->
                            let outcome = StudyRuns.runCommand [ "rebalance"; path "m.yaml" ]
                            Expect.equal outcome.ExitCode 2 outcome.Printed
                            expectMentions words outcome.Told)
            }

            test "an audit lists every breach, its headroom and the least cure" {
                let text =
                    "holdings: {values: [50, 30, 10], cash: 10}\n\
                     constraints: [w <= 40%, 'w[Gold] >= 15%', volatility <= 30%]"

                let audit = (Model.parse (small + text)).Audit()

                Expect.equal
                    [ for breach in audit.Conflict -> breach.Name ]
                    [ "w <= 40%"; "w[Gold] >= 15%" ]
                    audit.Message

                Expect.sequenceEqual audit.Conflict[0].Elements [ "Bonds" ] "elements"
                let volatility = sqrt (0.025 ** 2.0 + 0.06 ** 2.0 + 0.015 ** 2.0)

                expectAllNear
                    1e-12
                    [ 0.1; 0.0; -0.1; -0.05; 0.3 - volatility ]
                    [ for rule in audit.Constraints -> rule.Headroom.Value ]
                    "headroom"

                expectNear 1e-7 0.2 audit.CureTurnover.Value "10% is sold, and as much bought"
                expectNear 1e-7 0.9 (Seq.sum audit.Cure.Values) "the holdings' own total"
            }
        ]
