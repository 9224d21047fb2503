/// Opens reports in headless Chromium, each in frames of several widths, and measures what it has laid out.
module RiskModelDsl.Tests.BrowserTests

open System
open System.Diagnostics
open System.IO
open System.Net
open System.Text.Json
open System.Text.RegularExpressions
open Expecto
open RiskModelDsl.Tests.StudyRuns

let private chromium =
    Environment.GetEnvironmentVariable("PATH").Split Path.PathSeparator
    |> Seq.collect (fun folder -> [ for name in [ "chromium"; "chromium-browser" ] -> Path.Combine(folder, name) ])
    |> Seq.tryFind File.Exists

let private measuring =
    """<pre></pre><script>
onload = () => document.querySelector('pre').textContent = JSON.stringify([...document.querySelectorAll('iframe')].map(frame => {
  const page = frame.contentDocument, all = selector => [...page.querySelectorAll(selector)];
  const box = element => element.getBoundingClientRect();
  const collides = label => label.nextElementSibling && box(label).right > box(label.nextElementSibling).left;
  return {
    name: frame.title,
    text: page.body.innerText,
    charts: all('svg').length,
    faults: [
      page.documentElement.scrollWidth > frame.clientWidth && 'the page scrolls sideways',
      all('script, img').length && 'a name became markup',
      frame.contentWindow.performance.getEntriesByType('resource').length && 'something was fetched',
      all('svg').some(chart => box(chart).width < 200 || box(chart).height < 100) && 'a chart is too small',
      all('.layer').some(shape => shape.getAttribute('d') && !shape.getTotalLength()) && 'a shape is not drawn',
      all('.plot .x').some(collides) && 'the labels of an axis overlap',
      all('.tiles dd').some(tile => tile.scrollWidth > tile.clientWidth) && 'a figure overflows its tile',
      all('.shares').some(table => box(table).width > frame.clientWidth) && 'the weights do not fit',
      all('td, th, li, span').some(each => parseFloat(frame.contentWindow.getComputedStyle(each).fontSize) < 11) && 'text is too small',
    ].filter(Boolean),
  };
}));
</script>"""

let private loaded (program: string) (path: string -> string) (page: string) =
    let profile = path "profile"

    let arguments =
        [
            yield! "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking".Split ' '
            yield! "--disable-component-update --disable-sync --allow-file-access-from-files --dump-dom".Split ' '
            // Chromium does not start as root with its sandbox.
            if Environment.IsPrivilegedProcess then
                "--no-sandbox"
            $"--user-data-dir=%s{profile}"
            Uri(path page).AbsoluteUri
        ]

    use browser =
        Process.Start(ProcessStartInfo(program, arguments, RedirectStandardOutput = true, RedirectStandardError = true))

    let dom, complaints = browser.StandardOutput.ReadToEndAsync(), browser.StandardError.ReadToEndAsync()

    if not (browser.WaitForExit(TimeSpan.FromMinutes 3.0)) then
        browser.Kill true
        failtest "Chromium did not finish."

    Expect.equal browser.ExitCode 0 complaints.Result
    dom.Result

let private files =
    [
        "prices.csv", csvOf hostileNames (pricesOf (drawReturns 5 70 5))
        "many.csv", csvOf (hostileNames @ namesOf 495) (pricesOf (drawReturns 6 40 500))
        "few.yaml",
        "market: {prices: prices.csv, factors: {pca: 2}}\nbenchmark: equal\nbacktest: {window: 20, rebalance: 10}"
        "many.yaml", "market: {prices: many.csv, estimator: ledoit_wolf}\nbacktest: {window: 20, rebalance: 10}"
    ]

let private commands =
    [
        "solve", "few.yaml", []
        "solve", "many.yaml", []
        "sweep", "few.yaml", [ "--vary"; "objective.risk_budget.alpha"; "--values"; "-2:1:0.25" ]
        "frontier", "few.yaml", []
        "backtest", "few.yaml", []
        "backtest", "many.yaml", []
    ]

let private measure (program: string) (path: string -> string) =
    let frames =
        [
            for verb, model, options in commands do
                let page = $"%s{verb}-%s{model}.html"
                let outcome = runCommand ([ verb; path model; "--report"; path page ] @ options)
                Expect.equal outcome.ExitCode 0 outcome.Told

                for width in [ 360; 1200 ] do
                    $"<iframe src='%s{page}' title='%s{page} at %d{width}' width='%d{width}' height='800'></iframe>"
        ]

    File.WriteAllText(
        path "frames.html",
        $"""<!DOCTYPE html><meta charset="utf-8">%s{String.Concat frames}%s{measuring}"""
    )

    let printed =
        Regex.Match(loaded program path "frames.html", "<pre>(.*?)</pre>", RegexOptions.Singleline).Groups[1].Value

    List.ofSeq (JsonElement.Parse(WebUtility.HtmlDecode printed).EnumerateArray())

[<Tests>]
let tests =
    test "reports in Chromium fit a phone and a desktop, and names stay text" {
        match chromium with
        | None when Environment.GetEnvironmentVariable "CI" = "true" -> failtest "CI must have 'chromium' on its PATH."
        | None -> skiptest "There is no 'chromium' on the PATH."
        | Some program ->
            let pages = withFiles files (measure program)
            let name page = (textsAt "name" page).Head
            Expect.hasLength pages (2 * commands.Length) "pages"

            Expect.equal
                [
                    for page in pages do
                        for fault in textsAt "faults" page -> $"%s{name page}: %s{fault}"
                ]
                []
                "faults"

            for page in pages do
                Expect.isGreaterThan (numbersAt "charts" page).Head 1.0 (name page)
                expectMentions hostileNames[..1] (textsAt "text" page).Head
    }
