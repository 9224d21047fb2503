// Run from the repository's root: dotnet run -c Release --project examples/csharp
using CSharpExample;
using RiskModelDsl;
using RiskModelDsl.Testing;
using static RiskModelDsl.Quantities;

Model custom = CustomModel.Build();
Market market = custom.Market;

Console.WriteLine("== A custom model");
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
Quantity cost = OwnFunctions.TradingCost(CustomModel.Held, [0.01, 0.05, 0.01, 0.02, 0.05]);
Console.WriteLine(Model.For(market).Minimize(Variance + cost).Solve().Portfolio);

Console.WriteLine("\n== A risk measure of your own");
Console.WriteLine(Model.For(market).WithRisk(OwnFunctions.StressedVolatility(market, stress: 0.3)).RiskBudget().Solve().Portfolio);

Console.WriteLine("\n== A backend of your own");
var solver = new BisectionSolver();
Conformance.Verify(solver, takes: ModelKinds.Budgets);
Console.WriteLine($"{solver.Name} passes the conformance suite.");
Console.WriteLine(Model.For(market).Solve(solver));
