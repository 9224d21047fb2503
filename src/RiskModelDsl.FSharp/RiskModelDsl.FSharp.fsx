// F# Interactive loads this with the package. Without it, each of these would be printed with all of its properties.
fsi.AddPrinter<RiskModelDsl.Market> string
fsi.AddPrinter<RiskModelDsl.Model> string
fsi.AddPrinter<RiskModelDsl.Quantity> string
fsi.AddPrinter<RiskModelDsl.FormulaValue> string
fsi.AddPrinter<RiskModelDsl.Result> string
fsi.AddPrinter<RiskModelDsl.Portfolio> string
fsi.AddPrinter<RiskModelDsl.Certificate> string
fsi.AddPrinter<RiskModelDsl.InvarianceReport> string
fsi.AddPrinter<RiskModelDsl.InvarianceFinding> string
fsi.AddPrinter<RiskModelDsl.Comparison> string
fsi.AddPrinter<RiskModelDsl.Proof> string
fsi.AddPrinter<RiskModelDsl.SweepResult> string
fsi.AddPrinter<RiskModelDsl.BacktestResult> string
fsi.AddPrinter<RiskModelDsl.Rebalance> string
