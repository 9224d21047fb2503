/// Each measure on a table, straight from its definition in the manual. Nothing here uses the library's own numerics.
module RiskModelDsl.Tests.MeasureFormulas

open RiskModelDsl
open RiskModelDsl.FSharp

/// A formula takes the probabilities, the sum of the weights and the losses.
type Formula = float[] -> float -> float[] -> float

let private mean (p: float[]) (values: float[]) = Array.map2 (*) p values |> Array.sum

let private centred p (losses: float[]) = losses |> Array.map (fun loss -> loss - mean p losses)

let private unbiasing (p: float[]) = 1. - mean p p

/// The least of Rockafellar and Uryasev's function, which lies at one of the losses.
let private tail share p (losses: float[]) =
    losses
    |> Array.map (fun v -> v + mean p (losses |> Array.map (fun loss -> max (loss - v) 0.)) / share)
    |> Array.min

/// By ternary search in ln z.
let private entropic share p (losses: float[]) =
    let worst = Array.max losses

    let at logZ =
        let z = exp logZ
        worst + z * log (mean p (losses |> Array.map (fun loss -> exp ((loss - worst) / z))) / share)

    let narrow (low, high) _ =
        let left, right = (2. * low + high) / 3., (low + 2. * high) / 3.
        if at left < at right then low, right else left, high

    List.fold narrow (-32., 6.) [ 1..70 ] |> fst |> at

let private distorted (g: float -> float) (p: float[]) (losses: float[]) =
    let chances, sorted = Array.zip p losses |> Array.sortByDescending snd |> Array.unzip
    let levels = Array.scan (+) 0. chances |> Array.map g
    mean (Array.map2 (-) levels[1..] levels[.. losses.Length - 1]) sorted

let private moment order p (values: float[]) =
    mean p (values |> Array.map (fun value -> max value 0. ** order)) ** (1. / order)

let private gini p (losses: float[]) =
    mean p (losses |> Array.map (fun one -> mean p (losses |> Array.map (fun other -> abs (one - other)))))
    / unbiasing p

let private drawdowns (losses: float[]) =
    let wealth = Array.scan (-) 0. losses
    Array.map2 (-) (Array.scan max 0. wealth).[2..] wealth[1..]

let private steps = [ 0.5; 0.2; 0.2; 0.1 ]

let private ofSteps (p: float[]) (level: float) =
    steps
    |> List.mapi (fun k step -> step * max 0. (min 1. (level * float p.Length - float k)))
    |> List.sum

/// Each with its words in a model file.
let ofLosses: (string * RiskMeasure * Formula) list =
    [
        "cvar: {confidence: 0.92}", Risk.cvar 0.92, (fun p _ -> tail 0.08 p)
        "cvar: {confidence: 0.92, centered: true}", Risk.centeredCvar 0.92, (fun p _ -> centred p >> tail 0.08 p)
        "semi_deviation:", Risk.semiDeviation, (fun p _ l -> moment 2. p (centred p l) / sqrt (unbiasing p))
        "mean_absolute_deviation:", Risk.meanAbsoluteDeviation, (fun p _ -> centred p >> Array.map abs >> mean p)
        "worst_loss:", Risk.worstLoss, (fun _ _ -> Array.max)
        "range:", Risk.range, (fun _ _ l -> Array.max l - Array.min l)
        "evar: {confidence: 0.8}", Risk.evar 0.8, (fun p _ -> entropic 0.2 p)
        "evar: {confidence: 0.975}", Risk.evar 0.975, (fun p _ -> entropic 0.025 p)
        "spectral:", Risk.spectral 0.5, (fun p _ -> distorted sqrt p)
        "spectral: {power: 0.8, centered: true}",
        Risk.centeredSpectral 0.8,
        (fun p _ -> centred p >> distorted (fun level -> level ** 0.8) p)
        "spectral: {weights: [0.5, 0.2, 0.2, 0.1]}", Risk.spectralWeights steps, (fun p _ -> distorted (ofSteps p) p)
        "gini:", Risk.gini, (fun p _ -> gini p)
        "lower_moment:", Risk.lowerMoment 2., (fun p _ -> moment 2. p)
        "lower_moment: {order: 1}", Risk.lowerMoment 1., (fun p _ -> moment 1. p)
        "lower_moment: {order: 2.5, threshold: 1%}",
        Risk.lowerMomentBelow 0.01 2.5,
        (fun p total -> Array.map ((+) (0.01 * total)) >> moment 2.5 p)
        "central_moment:", Risk.centralMoment 4., (fun p _ -> centred p >> Array.map abs >> moment 4. p)
        "central_moment: {order: 1.2}", Risk.centralMoment 1.2, (fun p _ -> centred p >> Array.map abs >> moment 1.2 p)
    ]

let ofDrawdowns: (string * RiskMeasure * Formula) list =
    [
        "cdar: {confidence: 0.92}", Risk.cdar 0.92, (fun p _ -> drawdowns >> tail 0.08 p)
        "max_drawdown:", Risk.maxDrawdown, (fun _ _ -> drawdowns >> Array.max)
        "average_drawdown:", Risk.averageDrawdown, (fun p _ -> drawdowns >> mean p)
        "ulcer:", Risk.ulcer, (fun p _ -> drawdowns >> moment 2. p)
        "edar: {confidence: 0.7}", Risk.edar 0.7, (fun p _ -> drawdowns >> entropic 0.3 p)
        "edar: {confidence: 0.975}", Risk.edar 0.975, (fun p _ -> drawdowns >> entropic 0.025 p)
    ]

let all = ofLosses @ ofDrawdowns

let valueOf (formula: Formula) (p: float[]) (returns: float[][]) (x: float[]) =
    formula p (Array.sum x) (returns |> Array.map (fun row -> -(Array.map2 (*) row x |> Array.sum)))
