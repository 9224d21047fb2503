namespace RiskModelDsl.FSharp

open System.ComponentModel
open RiskModelDsl

/// What stands for a quantity. It is public only because inline functions call it.
[<EditorBrowsable(EditorBrowsableState.Never); AbstractClass; Sealed>]
type Operands =
    static member Quantity(quantity: Quantity) : Quantity = quantity
    static member Quantity(number: int) : Quantity = Quantity.Of(float number)
    static member Quantity(number: float) : Quantity = Quantity.Of number
    static member Quantity(figures: ModelVector) : Quantity = Quantities.Figures figures
    static member Quantity(figures: float seq) : Quantity = Quantities.Figures(vector figures)
    static member Quantity(figures: (string * float) seq) : Quantity = Quantities.Figures(vector figures)

    static member Quantity(figures: System.Collections.Generic.KeyValuePair<string, float> seq) : Quantity =
        Quantities.Figures(vector figures)

/// The words of formulas. They are short, so they come into scope only with `open RiskModelDsl.FSharp.Formulas`.
/// F#'s own `abs`, `sqrt`, `log`, `exp` and `**` take quantities.
module Formulas =
    [<EditorBrowsable(EditorBrowsableState.Never)>]
    let inline figuresBy< ^Operands, ^V when (^Operands or ^V): (static member Quantity: ^V -> Quantity)>
        (values: ^V)
        : Quantity =
        ((^Operands or ^V): (static member Quantity: ^V -> Quantity) values)

    /// Data as a quantity: a number, a sequence, `equal`, `current`, or a map, which has just the labels that it names.
    let inline figures (values: ^V) : Quantity = figuresBy<Operands, ^V> values

    /// A formula in text, such as "expected_return - 3 * variance".
    let formula (text: string) : Quantity = Quantity.Parse text

    /// A comparison in text, such as "-2% <= by(sector, active) <= 2%".
    let rule (text: string) : Constraint = Constraint.Parse text

    /// One of the model's attributes, by asset.
    let attribute (name: string) : Quantity = Quantities.AssetAttribute name

    /// One of the model's parameters, definitions or variables.
    let parameter (name: string) : Quantity = Quantities.Parameter name

    /// The weights x, by asset.
    let w: Quantity = Quantities.Weights

    /// The benchmark's weights.
    let benchmark: Quantity = Quantities.Benchmark

    /// The weights less the benchmark's.
    let active: Quantity = Quantities.Active

    /// The weights less the holdings.
    let trade: Quantity = Quantities.Trade

    /// μ, by asset.
    let expectedReturns: Quantity = Quantities.ExpectedReturns

    /// Each asset's volatility.
    let volatilities: Quantity = Quantities.Volatilities

    /// Aᵀx for the loadings A, by factor.
    let exposure: Quantity = Quantities.Exposure

    /// The exposure of `active`.
    let activeExposure: Quantity = Quantities.ActiveExposure

    /// μᵀx, by a name that says that it is net of the risk-free rate.
    let excessReturn: Quantity = Quantities.ExcessReturn

    /// The expected return with the risk-free rate in it.
    let totalReturn: Quantity = Quantities.TotalReturn

    /// 1 − Σx, which `withCash` sets free. Below 0 it is borrowed.
    let cash: Quantity = Quantities.Cash

    /// The loss in one of the model's stresses.
    let loss (stress: string) : Quantity = Quantities.Loss stress

    /// The volatility of the difference from the benchmark, whether that is weights or a column.
    let benchmarkTrackingError: Quantity = Quantities.TrackingError()

    /// Σ costsᵢ |xᵢ − fromᵢ|, with the two vectors by name: `turnoverOf {| From = current; Costs = 0.001 |}`.
    let inline turnoverOf (options: {| From: ^V; Costs: ^C |}) : Quantity = turnoverWith options.Costs options.From

    /// The elements that these assets, groups, labels or factors cover. For one name, `v["Gold"]` does the same.
    let only (names: string seq) (vector: Quantity) : Quantity = vector[names]

    /// The test that an attribute has this label, as in `w[labelled "sector" "Tech"]`.
    let labelled (name: string) (label: string) : Constraint = (attribute name).Is label

    /// The test that an attribute is below a level, as in `w[attribute "esg" .< 40]`. A rule cannot be strict.
    let inline (.<) (left: ^L) (right: ^R) : Constraint = Quantity.op_LessThan (figures left, figures right)

    /// The test that an attribute is above a level. A rule cannot be strict.
    let inline (.>) (left: ^L) (right: ^R) : Constraint = Quantity.op_GreaterThan (figures left, figures right)

    /// The total weight of these assets and groups, from a list, an array or any sequence.
    let weightOf (names: string seq) : Quantity = Quantities.Weight names

    /// The total exposure to these factors and groups of factors.
    let factorExposureOf (names: string seq) : Quantity = Quantities.FactorExposure names

    /// RC/R of these assets, groups or factors together. It is not convex.
    let riskShareOf (names: string seq) : Quantity = Quantities.RiskShare names

    /// The number of non-zero weights among these assets and groups. It needs an integer backend.
    let cardinalityOf (names: string seq) : Quantity = Quantities.Cardinality names

    /// Each weight of these assets, and of the members of these groups.
    let eachWeightOf (names: string seq) : Box = Quantities.EachWeight.Of names

    /// The share of an asset or a group in the tracking error. It is not convex.
    let activeRiskShare (name: string) : Quantity = Quantities.ActiveRiskShare [ name ]

    /// The share of these assets and groups in the tracking error. It is not convex.
    let activeRiskShareOf (names: string seq) : Quantity = Quantities.ActiveRiskShare names

    /// The sum of the elements.
    let sum (vector: Quantity) : Quantity = Quantities.Sum vector

    /// The mean of the elements.
    let mean (vector: Quantity) : Quantity = Quantities.Mean vector

    /// Σ aᵢvᵢ, where one of the two is data.
    let inline dot (a: ^V) (vector: Quantity) : Quantity = Quantities.Dot(figures a, vector)

    /// The sum of a vector by asset for each label of an attribute.
    let by (attribute: string) (vector: Quantity) : Quantity = Quantities.By(attribute, vector)

    /// Σ aᵢxᵢ / Σ xᵢ over all assets. It can only be compared with numbers.
    let inline average (a: ^V) : Quantity = Quantities.Average(figures a, Seq.empty)

    /// The same over these assets and groups.
    let inline averageOver (names: string seq) (a: ^V) : Quantity = Quantities.Average(figures a, names)

    /// The same over the assets that pass the test of an attribute.
    let inline averageWhere (test: Constraint) (a: ^V) : Quantity = Quantities.Average(figures a, test)

    /// max(x, 0). It is convex.
    let pos (x: Quantity) : Quantity = Quantities.Pos x

    /// max(−x, 0). It is convex.
    let neg (x: Quantity) : Quantity = Quantities.Neg x

    /// −Σ x ln x. It is concave.
    let entropy (x: Quantity) : Quantity = Quantities.Entropy x

    /// The largest element: `max(v)` in text. It is convex.
    let largest (vector: Quantity) : Quantity = Quantities.Max(vector, Seq.empty)

    /// The least element: `min(v)` in text. It is concave.
    let smallest (vector: Quantity) : Quantity = Quantities.Min(vector, Seq.empty)

    /// The larger of two, element by element: `max(a, b)` in text. It is convex.
    let inline larger (a: ^A) (b: ^B) : Quantity = Quantities.Max(figures a, [ figures b ])

    /// The smaller of two, element by element: `min(a, b)` in text. It is concave.
    let inline smaller (a: ^A) (b: ^B) : Quantity = Quantities.Min(figures a, [ figures b ])

    /// The sum of the largest elements. It is convex.
    let inline sumLargest (count: ^N) (vector: Quantity) : Quantity = Quantities.SumLargest(vector, float count)

    /// The sum of the smallest elements. It is concave.
    let inline sumSmallest (count: ^N) (vector: Quantity) : Quantity = Quantities.SumSmallest(vector, float count)

    /// The number of elements of a linear vector that are not 0. It makes the model an integer one.
    let count (vector: Quantity) : Quantity = Quantities.Count vector

    /// The sum of a linear vector's elements that are above a level. It can be capped or minimised, in an integer model.
    let sumAbove (level: float) (vector: Quantity) : Quantity = Quantities.SumAbove(vector, level)

    /// (Σ |v|^p)^(1/p), for p from 1 to `infinity`. It is convex.
    let inline norm (p: ^N) (vector: Quantity) : Quantity = Quantities.NormOf(vector, float p)

    /// x² up to the threshold δ, and δ(2|x| − δ) beyond it. It is convex.
    let huber (threshold: float) (x: Quantity) : Quantity = Quantities.Huber(x, threshold)

    /// vᵀΣv of a linear vector by asset.
    let varianceOf (vector: Quantity) : Quantity = Quantities.VarianceOf vector

    /// √(vᵀΣv) of a linear vector by asset.
    let volatilityOf (vector: Quantity) : Quantity = Quantities.VolatilityOf vector

    /// R(v) of a linear vector by asset.
    let riskOf (vector: Quantity) : Quantity = Quantities.RiskOf vector

    /// `varianceOf` on one of the further markets.
    let varianceOn (market: string) (vector: Quantity) : Quantity = Quantities.VarianceOf(vector, market)

    /// `volatilityOf` on one of the further markets.
    let volatilityOn (market: string) (vector: Quantity) : Quantity = Quantities.VolatilityOf(vector, market)

    /// `riskOf` on one of the further markets.
    let riskOn (market: string) (vector: Quantity) : Quantity = Quantities.RiskOf(vector, market)

    /// Variables of your own, which are never weights. Bounds go by name: `Variable.Number("t", min = 0.0)`.
    [<AbstractClass; Sealed>]
    type Variable =
        /// One number.
        static member Number(name: string, ?min: float, ?max: float, ?kind: VariableType) : Quantity =
            Quantities.Variable(
                name,
                defaultArg min -infinity,
                defaultArg max infinity,
                defaultArg kind VariableType.Real
            )

        /// A number for each asset.
        static member PerAsset(name: string, ?min: ModelVector, ?max: ModelVector, ?kind: VariableType) : Quantity =
            Quantities.VariablePerAsset(name, Option.toObj min, Option.toObj max, defaultArg kind VariableType.Real)
