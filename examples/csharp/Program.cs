// Run from the repository's root: dotnet run -c Release --project examples/csharp
using CSharpExample;
using RiskModelDsl;
using RiskModelDsl.Testing;
using static RiskModelDsl.Quantities;

Market market = Market.FromVolatilities(
    [0.05, 0.07, 0.15, 0.18, 0.16],
    ModelMatrix.OfRows([1], [0.6, 1], [-0.1, 0.3, 1], [-0.2, 0.2, 0.8, 1], [0.2, 0.1, 0, 0.1, 1]),
    ["Bonds", "Credit", "US equity", "EU equity", "Gold"]);
double[] held = [0.3, 0.2, 0.2, 0.2, 0.1];

Console.WriteLine("== A custom model");
Model custom = Model.For(market)
    .WithGroup("equity", "US equity", "EU equity")
    .Minimize(Variance + (0.002 * KullbackLeibler(from: held)))
    .SubjectTo(Weight("equity").Between(0.30, 0.50).Named("equity band"))
    .SubjectTo(EachWeight <= 0.40);
Console.WriteLine(custom);
Console.WriteLine(custom.Solve().Portfolio);

Console.WriteLine("\n== On other backends");
foreach (string backend in (string[])["newton", "mm", "interior_point", "coordinate"])
{
    Result result = custom.WithSolver(backend).Solve();
    Console.WriteLine($"{backend}: {(result.HasPortfolio ? $"Gold {result.Portfolio["Gold"]:0.0000%}" : result.Message)}");
}

Console.WriteLine("\n== Laws");
var options = new LawOptions { Count = 20, MinAssets = 3, Markets = MarketKinds.Factor | MarketKinds.Hedged };
static Model Strategy(Market market) => Model.For(market).Minimize(Variance + (0.002 * KullbackLeibler())).SubjectTo(EachWeight <= 0.40);
Console.WriteLine(Laws.Permutation.Check(Strategy, options));

// The divergence pulls toward equal weights, so an asset gains by being listed twice.
Console.WriteLine(Laws.Duplication.Check(Strategy, options));

Console.WriteLine("\n== A smooth quantity of your own");
Console.WriteLine(Model.For(market).Minimize(Variance + (0.01 * OwnFunctions.SoftLargestWeight(sharpness: 20))).Solve().Portfolio);

Console.WriteLine("\n== A separable quantity of your own");
Console.WriteLine(Model.For(market).Minimize(Variance + OwnFunctions.TradingCost(held, [0.01, 0.05, 0.01, 0.02, 0.05])).Solve().Portfolio);

Console.WriteLine("\n== A risk measure of your own");
Console.WriteLine(Model.For(market).WithRisk(OwnFunctions.StressedVolatility(market, stress: 0.3)).RiskBudget().Solve().Portfolio);

Console.WriteLine("\n== A backend of your own");
var solver = new BisectionSolver();
Conformance.Verify(solver, takes: ModelKinds.Budgets);
Console.WriteLine($"{solver.Name} passes the conformance suite.");
Console.WriteLine(Model.For(market).Solve(solver));
