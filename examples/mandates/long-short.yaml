# A 130/30 book, net of the spread, market impact and the fee for borrowing stock.
#   riskmodel solve examples/mandates/long-short.yaml
market:
  prices: data/generated-prices.csv
  estimator: ledoit_wolf
  expected_returns: {file: data/generated-stocks.csv, value_column: forecast}
attributes: data/generated-stocks.csv
benchmark: {file: data/generated-stocks.csv, value_column: index_weight}
holdings:
  weights: {file: data/generated-stocks.csv, value_column: held}
long_only: false
parameters: {aversion: 1}
define:
  shorts: sum(neg(w))
  trading_costs: dot(spread, abs(trade)) + dot(impact, abs(trade)^1.5)
  borrowing_costs: dot(borrow, neg(w))
objective:
  maximize: expected_return - aversion * variance(active) - trading_costs - borrowing_costs
constraints:
  - shorts <= 30%
  - -4% <= w <= 12%
  - -5% <= by(sector, active) <= 5%
