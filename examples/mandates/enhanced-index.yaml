# An enhanced index: lean toward the forecasts, stay close to the index, and beat its ESG score.
#   riskmodel solve examples/mandates/enhanced-index.yaml
#   riskmodel sweep examples/mandates/enhanced-index.yaml --vary parameters.risk_limit --values 1% 2% 3%
market:
  prices: data/generated-prices.csv
  estimator: ledoit_wolf
  expected_returns: {file: data/generated-stocks.csv, value_column: forecast}
attributes: data/generated-stocks.csv
benchmark: {file: data/generated-stocks.csv, value_column: index_weight}
holdings:
  weights: {file: data/generated-stocks.csv, value_column: held}
parameters: {risk_limit: 1.5%}
define:
  alpha: dot(expected_returns, active)
  costs: dot(spread, abs(trade))
objective:
  maximize: alpha - costs
constraints:
  - tracking_error <= risk_limit
  - -1% <= by(sector, active) <= 1%
  - abs(active) <= 2%
  - sum_largest(by(issuer, w), 5) <= 38%
  - turnover <= 40%
  - name: ESG
    rule: dot(esg, active) >= 2
