/// Vector, matrix and group files.
module RiskModelDsl.Tests.Tables.SmallFileTests

open Expecto
open RiskModelDsl.Tests
open RiskModelDsl.Tests.TableSamples

let private solveWith (model: string) (text: string) =
    (loadWith [ "data.csv", text ] $"market: {{prices: prices.csv}}\n%s{model}").Solve()

let private vectors =
    [
        "name,weight\nGold,0.2\nbonds ,0.5\nStocks,0.3"
        "\uFEFFName;Gewicht\r\nBonds;50 %\r\nStocks;30 %\r\nGold;20 %\r\nTotal;100 %"
        "Gold,Stocks,Bonds\n0.2,0.3,0.5"
        "0.5\n0.3\n0.2"
        "weight,name\n0.2,Gold\n0.5,Bonds\n0.3,Stocks"
        ",0\nGold,0.2\nBonds,0.5\nStocks,0.3"
        ",name,w\n0,Gold,0.2\n1,Bonds,0.5\n2,Stocks,0.3"
        "As of,2024\nname,w\nBonds,0.5\nStocks,0.3\nGold,0.2\nSource: invented"
    ]

let private faultyVectors =
    [
        "Bonds,0.5\nStoks,0.5", [ "Stoks"; "'Stocks'"; "line 2 of data.csv" ]
        "Bonds,0.5\nGold,0.3\ngold,0.2", [ "twice"; "line 3" ]
        "Bonds,0.5\nStocks,0.3\nGold,rest", [ "Gold"; "line 3" ]
        "Bonds,0,5\nStocks,0,5", [ "line 1"; "quotes" ]
        "name,old,new\nBonds,1,0.5\nStocks,0,0.5", [ "old and new"; "value_column" ]
    ]

let private matrices =
    [
        ",a,b\na,0.04,0.01\nb,0.01,0.09"
        ",b,a\na,0.01,0.04\nb,0.09,0.01"
        ",a,b\na,0.04\nb,0.01,0.09"
        ",a,b\na,0.04,0.01\nb,,0.09"
        "0.04 0.01\n0.01 0.09"
        "\"b\" \"a\"\n\"b\" 0.09 0.01\n\"a\" 0.01 0.04"
        "Kovarianz\n;a;b\na;0,04;0,01\nb;0,01;0,09\nQuelle: erfunden"
        "b,a,asset\n0.01,0.04,a\n0.09,0.01,b"
        "asset,a,b,Remarks\n-,-,-,-\na,0.04,0.01,fine\nb,0.01,0.09,fine"
        ",a,b\na,0.04,0.01\nb,0.01,0.09\nTotal,0.05,0.1\n\nObservations,250"
    ]

let private faultyMatrices =
    [
        ",a,b\na,0.04,x\nb,0.01,0.09", [ "'x'"; "line 2" ]
        ",a,b\na,0.04,0.01\nb,0.01,", [ "no value"; "line 3" ]
        ",a,b\na,0.04,0.01\na,0.01,0.09", [ "repeated"; "line 3" ]
        ",a,b\na,0.04,0.01\nb,0.02,0.09", [ "not symmetric"; "'a' with 'b'" ]
    ]

let private covarianceIn (text: string) =
    (loadWith [ "data.csv", text ] "assets: [a, b]\nmarket: {covariance: data.csv}").Market.Covariance

let private groups =
    [
        "Bonds,safe\nStocks,risky\nGold,Risky"
        "Titel;Klasse\nBonds;safe\nStocks;risky\nGold;risky"
        "safe,Bonds\nrisky,Stocks\nrisky,Gold"
        ",asset,group\n0,Bonds,safe\n1,Stocks,risky\n2,Gold,risky\n\nSource: invented, 2024"
        "ticker,name,sector,weight\nBonds,Treasuries,safe,0.5\nStocks,World,risky,0.3\nGold,Bullion,risky,0.2"
    ]

[<Tests>]
let smallFiles =
    testList
        "small files"
        [
            test "vectors" {
                for text in vectors do
                    let weights = (solveWith "objective: {weights: data.csv}" text).Portfolio
                    Expect.equal [ for name in names -> weights[name] ] [ 0.5; 0.3; 0.2 ] text
            }

            test "faulty vectors" {
                for text, words in faultyVectors do
                    expectRefusal words (fun () -> solveWith "objective: {weights: data.csv}" text)
            }

            test "a result's own CSV serves as weights" {
                let first = solveWith "" ""

                let again =
                    solveWith
                        "objective: {weights: {file: data.csv, value_column: weight}}"
                        (RiskModelDsl.Files.ResultFile.ToCsv first)

                Expect.sequenceEqual again.Portfolio.Weights first.Portfolio.Weights "weights"
            }

            test "matrices" {
                for text in matrices do
                    let covariance = covarianceIn text
                    Expect.equal (covariance[0, 0], covariance[1, 0], covariance[1, 1]) (0.04, 0.01, 0.09) text
            }

            test "faulty matrices" {
                for text, words in faultyMatrices do
                    expectRefusal words (fun () -> covarianceIn text)
            }

            test "loadings keep the assets that are no factors" {
                let model =
                    loadWith
                        [ "data.csv", ",a\na,1\nTotal,0.5" ]
                        "market: {factors: {loadings: data.csv, covariance: [[0.04]]}}"

                Expect.sequenceEqual model.Market.Assets [ "a"; "Total" ] "assets"
            }

            test "groups" {
                for text in groups do
                    let found = (solveWith "groups: data.csv\nobjective: equal_weight" text).Portfolio.Groups

                    Expect.equal
                        [ for group in found -> group.Name, round (3.0 * group.Weight) ]
                        [ "safe", 1.0; "risky", 2.0 ]
                        text
            }

            test "faulty groups" {
                expectRefusal [ "Stoks"; "'Stocks'"; "line 3" ] (fun () ->
                    solveWith "groups: data.csv" "asset,group\nBonds,a\nStoks,a")

                expectRefusal [ "'Gold' has no group"; "line 2" ] (fun () ->
                    solveWith "groups: data.csv" "Bonds,a\nGold,#N/A")
            }
        ]
