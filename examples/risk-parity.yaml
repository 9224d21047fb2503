# Each of seven asset classes carries the same share of risk.
# Long-run figures from Roncalli (2013), "Introducing Expected Returns into Risk Parity Portfolios", tables 12 and 13.
assets: [US bonds, Euro bonds, Credit, US equity, Euro equity, EM equity, Commodities]
market:
  volatilities: [5%, 5%, 7%, 15%, 15%, 18%, 30%]
  expected_returns: [4.2%, 3.8%, 5.3%, 9.2%, 8.6%, 11%, 8.8%]
  correlations: data/asset-class-correlations.csv
objective: risk_budget
