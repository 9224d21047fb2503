module RiskModelDsl.Tests.Views.ClusterTests

open Expecto
open RiskModelDsl
open RiskModelDsl.Files
open RiskModelDsl.FSharp
open RiskModelDsl.Testing
open RiskModelDsl.Tests
open RiskModelDsl.Tests.Models
open RiskModelDsl.Tests.StudyRuns

type private Tree =
    | Leaf of int
    | Node of Tree * Tree

// fsharplint:disable-next-line EnsureTailCallDiagnosticsInRecursiveFunctions
let rec private leaves tree =
    match tree with
    | Leaf asset -> [ asset ]
    | Node(left, right) -> leaves left @ leaves right

/// The clusters that are left by joining the nearest two again and again, with each distance from its definition.
let private forest linkage count (market: Market) =
    let distance i j =
        sqrt (max 0. (1. - market.Covariance[i, j] / market.Volatilities[i] / market.Volatilities[j]) / 2.)

    let pairs a b = [ for i, j in List.allPairs a b -> distance i j ]
    let scatter a = (pairs a a |> List.sumBy (fun d -> d * d)) / float (List.length a)

    let apart (a, b) =
        match linkage, leaves a, leaves b with
        | Linkage.Single, a, b -> List.min (pairs a b)
        | Linkage.Complete, a, b -> List.max (pairs a b)
        | Linkage.Average, a, b -> List.average (pairs a b)
        | _, a, b -> scatter (a @ b) - scatter a - scatter b

    // fsharplint:disable-next-line EnsureTailCallDiagnosticsInRecursiveFunctions
    let rec join (trees: Tree list) =
        if trees.Length = count then
            trees
        else
            let candidates =
                [
                    for k, first in List.indexed trees do
                        for second in trees[k + 1 ..] -> first, second
                ]

            let first, second = List.minBy apart candidates
            join (List.except [ first; second ] trees @ [ Node(first, second) ])

    join (List.init market.Assets.Count Leaf)

// fsharplint:disable-next-line EnsureTailCallDiagnosticsInRecursiveFunctions
let rec private inHalves assets =
    match assets with
    | [ asset ] -> Leaf asset
    | _ -> Node(inHalves assets[.. assets.Length / 2 - 1], inHalves assets[assets.Length / 2 ..])

let private allotted (risk: float[] -> float) tree =
    let count = (leaves tree).Length
    let own asset = risk (Array.init count (fun i -> if i = asset then 1. else 0.))

    let riskOf part =
        let inverses = Array.init count (fun i -> if List.contains i (leaves part) then 1. / own i else 0.)
        risk (inverses |> Array.map (fun inverse -> inverse / Array.sum inverses))

    // fsharplint:disable-next-line EnsureTailCallDiagnosticsInRecursiveFunctions
    let rec share weight part =
        match part with
        | Leaf asset -> [ asset, weight ]
        | Node(left, right) ->
            let toLeft = riskOf right / (riskOf left + riskOf right)
            share (weight * toLeft) left @ share (weight * (1. - toLeft)) right

    share 1. tree |> List.sort |> List.map snd

let private returns = drawReturns 5 40 11

let private market = marketOfReturns returns

let private variance x = volatilityOf market x ** 2.

let private plain = Model.For market |> hierarchical Linkage.Average HierarchicalSplit.Tree

let private permutationOf (model: Model) =
    model.Check().Findings |> Seq.find (_.Invariance >> (=) Invariance.Permutation)

[<Tests>]
let tests =
    testList
        "clusters"
        [
            for linkage in [ Linkage.Single; Linkage.Average; Linkage.Complete; Linkage.Ward ] do
                test $"under %A{linkage} linkage give the weights and the groups of the definition" {
                    let tree = forest linkage 1 market |> List.exactlyOne
                    let weights split = Model.For market |> hierarchical linkage split |> weightsOf
                    expectAllNear 1e-12 (allotted variance tree) (weights HierarchicalSplit.Tree) "tree"

                    expectAllNear
                        1e-12
                        (allotted variance (inHalves (leaves tree)))
                        (weights HierarchicalSplit.Halves)
                        "halves"

                    let clusters = forest linkage 4 market |> List.map leaves |> List.sortBy List.min
                    let expected = [ for i in 0..10 -> $"C%d{1 + List.findIndex (List.contains i) clusters}" ]
                    let found = (Model.For market |> withClusters 4 linkage |> solved).Portfolio.Assets
                    Expect.equal [ for asset in found -> asset.Cluster ] expected "groups"
                }

            test "break ties as SciPy does" {
                // With one correlation its single linkage has the leaves 4, 3, 2, 0, 1.
                let tied = uniform [ 0.13; 0.07; 0.29; 0.11; 0.17 ] 0.3
                let expected = allotted (fun x -> volatilityOf tied x ** 2.) (inHalves [ 4; 3; 2; 0; 1 ])
                expectAllNear 1e-12 expected (weightsOf (Model.For(tied).Hierarchical())) "weights"
            }

            test "use another measure as it is" {
                let worst x = returns |> Array.map (fun row -> -(dot row x)) |> Array.max
                let expected = allotted worst (List.exactlyOne (forest Linkage.Average 1 market))
                expectAllNear 1e-12 expected (weightsOf (plain.WithRisk RiskMeasure.WorstLoss)) "weights"
            }

            test "under a constraint give the nearest allowed weights" {
                let free = weightsOf plain
                let expected = free |> Array.mapi (fun i h -> if i = 0 then h - 0.05 else h + 0.005)
                let result = solved (plain.SubjectTo(weight "A1" |> atMost (free[0] - 0.05)))
                expectAllNear 1e-9 expected (result.Portfolio.ToArray()) "weights"
                expectNear 1e-10 (0.05 * 0.05 * 1.1) result.Objective.Value "distance"
            }

            test "take a limit on the number of names" {
                let free = weightsOf plain
                let kept = (Array.sortDescending free)[..2]
                let expected = free |> Array.map (fun h -> if h >= kept[2] then h + (1. - Array.sum kept) / 3. else 0.)

                expectAllNear
                    1e-7
                    expected
                    (weightsOf (plain.SubjectTo(Quantities.Cardinality [] |> atMost 3.)))
                    "weights"
            }

            test "share risk evenly as groups" {
                let model = (Model.For market |> withClusters 3 Linkage.Ward).RiskBudget(over = Over.Groups)

                expectAllNear
                    1e-8
                    (List.replicate 3 (1. / 3.))
                    [ for g in (solved model).Portfolio.Groups -> g.RiskShare.Value ]
                    "shares"
            }

            for linkage in [ Linkage.Single; Linkage.Ward ] do
                test $"along the %A{linkage} tree do not depend on the order of the assets" {
                    let strategy (sample: Sample) =
                        Model.For sample.Market |> hierarchical linkage HierarchicalSplit.Tree

                    Laws.Permutation.VerifySamples(strategy, LawOptions(Count = 25 * propertyScale))
                }

            test "in halves do, and check shows it" {
                let tied = Model.For(uniform [ 0.13; 0.07; 0.29; 0.11; 0.17 ] 0.3)
                Expect.equal (permutationOf (tied.Hierarchical())).Verdict InvarianceVerdict.Broken "halves"

                Expect.equal
                    (permutationOf (tied.Hierarchical(split = HierarchicalSplit.Tree))).Verdict
                    InvarianceVerdict.Holds
                    "tree"
            }

            test "name what they cannot take" {
                Model.For(uniform [ 0.1; 0.; 0.2 ] 0.).Hierarchical()
                |> refused Status.NoSolution [ "A2" ]
                |> ignore

                expectMisuse [ "count"; "11" ] (fun () -> plain.WithClusters 12)
                expectMisuse [ "C2"; "Rename" ] (fun () -> plain.WithGroup("C2", [ "A1" ]).WithClusters 2)
                expectMisuse [ "cannot hold a cluster" ] (fun () -> plain.WithClusters(2).WithGroup("g", [ "C1" ]))
                expectMisuse [ "cluster 'C1'" ] (fun () -> plain.WithClusters 2 |> withViews [ View.on "C1" 0.1 0.5 ])
                Expect.equal (weightsOf (Model.For(uniform [ 0.1 ] 0.).Hierarchical())) [| 1. |] "one asset"
            }

            test "are drawn, with names as text" {
                let named = Market.FromVolatilities([ 0.1; 0.2; 0.3; 0.4; 0.5 ], ModelMatrix.All 0.2, hostileNames)
                let page = HtmlReport.Of(Model.For(named).WithClusters(2).Hierarchical().Solve()).ToHtml()
                expectMentions [ "The tree of the assets"; "<b>C2</b>"; "&lt;script&gt;" ] page
                Expect.isFalse (page.Contains "<script" || page.Contains "<img") "markup"
            }
        ]
