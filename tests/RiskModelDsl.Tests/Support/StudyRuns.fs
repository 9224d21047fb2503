/// Generated tables, and the command line run in this process, for the tests of studies and reports.
module RiskModelDsl.Tests.StudyRuns

open System
open System.Globalization
open System.IO
open System.Text
open System.Text.Json
open System.Threading
open RiskModelDsl
open RiskModelDsl.Cli

/// Returns with one common factor, a row for each period.
let drawReturns (seed: int) (periods: int) (assets: int) : float[][] =
    let random = Random seed

    let draw () = random.NextDouble() + random.NextDouble() - 1.0

    Array.init periods (fun _ ->
        let common = draw ()
        Array.init assets (fun i -> 0.004 + (0.02 + 0.01 * float (i % 5)) * (0.5 * common + draw ())))

let pricesOf (returns: float[][]) : float[][] =
    returns
    |> Array.scan (Array.map2 (fun price change -> price * (1.0 + change))) (Array.create returns[0].Length 100.0)

let namesOf (count: int) : string list = [ for i in 1..count -> $"A%d{i}" ]

let weekOf (row: int) : string = DateOnly(2020, 1, 1).AddDays(7 * row).ToString("O", CultureInfo.InvariantCulture)

/// Weekly rows as CSV. NaN is an empty cell.
let csvOf (names: string list) (rows: float[][]) : string =
    let cell (value: float) =
        if Double.IsNaN value then
            ""
        else
            value.ToString("R", CultureInfo.InvariantCulture)

    let quoted (name: string) = "\"" + name.Replace("\"", "\"\"") + "\""

    let lines =
        rows |> Array.mapi (fun t row -> String.Join(',', Array.append [| weekOf t |] (Array.map cell row)))

    String.Join('\n', Array.append [| String.Join(',', "date" :: List.map quoted names) |] lines)

/// Runs the action in a folder with these files, and hands it the function from a file's name to its path.
let withFiles (files: (string * string) list) (action: (string -> string) -> 'T) : 'T =
    inTemporaryFolder (fun folder ->
        let path (name: string) = Path.Combine(folder, name)

        for name, text in files do
            File.WriteAllText(path name, text)

        action path)

/// The backtest of a model file whose table is prices.csv, beside some other files.
let backtestWith (files: (string * string) list) (prices: float[][]) (model: string) : BacktestResult =
    withFiles (("prices.csv", csvOf (namesOf prices[0].Length) prices) :: ("model.yaml", model) :: files) (fun path ->
        let struct (model, options) = Files.StudyFile.LoadBacktest(path "model.yaml")
        model.Backtest options)

let backtestOf (prices: float[][]) (model: string) : BacktestResult = backtestWith [] prices model

type Outcome =
    {
        ExitCode: int
        Printed: string
        Told: string
    }

let runUntil (cancellation: CancellationToken) (arguments: string list) : Outcome =
    use printed = new MemoryStream()
    use told = new MemoryStream()
    let exitCode = CommandLine.Run(Array.ofList arguments, Terminal(printed, told), cancellation)

    {
        ExitCode = exitCode
        Printed = Encoding.UTF8.GetString(printed.ToArray())
        Told = Encoding.UTF8.GetString(told.ToArray())
    }

let runCommand (arguments: string list) : Outcome = runUntil CancellationToken.None arguments

let runJson (arguments: string list) : JsonElement =
    JsonElement.Parse((runCommand (arguments @ [ "--format"; "json" ])).Printed)

/// The values at a path such as "points.weights.A1", in which a list stands for each of its items.
let valuesAt (path: string) (json: JsonElement) : JsonElement list =
    let items (value: JsonElement) =
        if value.ValueKind = JsonValueKind.Array then
            List.ofSeq (value.EnumerateArray())
        else
            [ value ]

    let step values (key: string) = values |> List.collect (fun (value: JsonElement) -> items (value.GetProperty key))

    path.Split '.' |> Array.fold step [ json ]

let numbersAt (path: string) (json: JsonElement) : float list = valuesAt path json |> List.map _.GetDouble()

let textsAt (path: string) (json: JsonElement) : string list = valuesAt path json |> List.map _.GetString()

let studyExample (name: string) : string = Path.Combine(repositoryRoot, "examples", "studies", name)

/// Names that a page or a spreadsheet might run.
let hostileNames: string list =
    [
        "<script>alert(1)</script>"
        "=1+1"
        "\"><img src=x>"
        "R&D &amp; </title></svg>"
        String('W', 70)
    ]
