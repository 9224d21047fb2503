namespace RiskModelDsl.FSharp

open RiskModelDsl
open RiskModelDsl.Files

/// Figures of a backtest's returns after costs. Each field is the one of that name in BacktestStatistics.
type BacktestFigures =
    {
        AnnualReturn: float
        Volatility: float option
        SharpeRatio: float option
        MaxDrawdown: float
        Cvar: float
        Skewness: float option
        ExcessKurtosis: float option
        Turnover: float option
        Beta: float option
        TrackingError: float option
        ResidualVolatility: float option
        ActiveReturn: float option
        InformationRatio: float option
    }

/// The fit of a backtest's returns to the factors. Each field is the one of that name in Regression.
type RegressionFigures =
    {
        Intercept: float
        AnnualIntercept: float
        InterceptTStatistic: float option
        /// Each factor's name, loading and t statistic.
        Loadings: (string * float * float option) list
        RSquared: float option
        Periods: int
    }

/// What a backtest found. What is undefined is None.
[<RequireQualifiedAccess>]
module Backtest =
    let private dated (backtest: BacktestResult) (values: float seq) : (string * float) list =
        Seq.zip backtest.Dates values |> List.ofSeq

    /// Each date with its return after costs.
    let returns (backtest: BacktestResult) : (string * float) list = dated backtest backtest.Returns

    /// Each date with what 1 has grown to.
    let wealth (backtest: BacktestResult) : (string * float) list = dated backtest backtest.Wealth

    /// Each date with the fall of wealth from its peak so far, as a positive fraction.
    let drawdowns (backtest: BacktestResult) : (string * float) list = dated backtest backtest.Drawdowns

    /// Each date with the benchmark's return, NaN where it has none.
    let benchmarkReturns (backtest: BacktestResult) : (string * float) list option =
        Option.ofObj backtest.BenchmarkReturns |> Option.map (dated backtest)

    /// Every decision, those with no portfolio too.
    let rebalances (backtest: BacktestResult) : Rebalance list = List.ofSeq backtest.Rebalances

    /// The weight of every asset after a decision's trade.
    let holdings (rebalance: Rebalance) : Map<string, float> = Interop.toMap rebalance.Holdings

    /// Figures of the returns, unless nothing was ever bought.
    let statistics (backtest: BacktestResult) : BacktestFigures option =
        Option.ofObj backtest.Statistics
        |> Option.map (fun figures ->
            {
                AnnualReturn = figures.AnnualReturn
                Volatility = Option.ofNullable figures.Volatility
                SharpeRatio = Option.ofNullable figures.SharpeRatio
                MaxDrawdown = figures.MaxDrawdown
                Cvar = figures.Cvar
                Skewness = Option.ofNullable figures.Skewness
                ExcessKurtosis = Option.ofNullable figures.ExcessKurtosis
                Turnover = Option.ofNullable figures.Turnover
                Beta = Option.ofNullable figures.Beta
                TrackingError = Option.ofNullable figures.TrackingError
                ResidualVolatility = Option.ofNullable figures.ResidualVolatility
                ActiveReturn = Option.ofNullable figures.ActiveReturn
                InformationRatio = Option.ofNullable figures.InformationRatio
            })

    /// Growth a year by the calendar, if anything was bought and the table has dates.
    let cagr (backtest: BacktestResult) : float option =
        Option.ofObj backtest.Statistics |> Option.bind (fun figures -> Option.ofNullable figures.Cagr)

    /// The fit of the returns to the market's factor prices or returns, if it has any.
    let regression (backtest: BacktestResult) : RegressionFigures option =
        Option.ofObj backtest.Regression
        |> Option.map (fun fit ->
            {
                Intercept = fit.Intercept
                AnnualIntercept = fit.AnnualIntercept
                InterceptTStatistic = Option.ofNullable fit.InterceptTStatistic
                Loadings =
                    [ for factor in fit.Factors -> factor.Name, factor.Loading, Option.ofNullable factor.TStatistic ]
                RSquared = Option.ofNullable fit.RSquared
                Periods = fit.Periods
            })

    /// The JSON object that the command line prints.
    let toJson (backtest: BacktestResult) : string = backtest.ToJson()

    /// Writes the backtest whole or not at all, in the form that the path's extension names.
    let save (path: string) (backtest: BacktestResult) : unit = backtest.Save path
