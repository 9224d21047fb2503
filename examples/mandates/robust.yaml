# The robust problem of Boyd, Johansson, Kahn, Schiele and Schmelzer, "Markowitz Portfolio Construction at Seventy" (2024), as the
# paper's code listing states it (cvxgrp/markowitz-reference, experiments/markowitz.py). The data and the parameters are ours.
# It takes the worst return and the worst risk that the errors of the forecasts allow. `soft: {penalty: p}` softens any of its limits.
#   riskmodel solve examples/mandates/robust.yaml
market:
  prices: data/generated-prices.csv
  estimator: ledoit_wolf
  expected_returns: {file: data/generated-stocks.csv, value_column: forecast}
  risk_free_rate: 2%
attributes: data/generated-stocks.csv
holdings:
  weights: {file: data/generated-stocks.csv, value_column: held}
long_only: false
parameters:
  return_error: 1%          # each forecast may be off by this much
  covariance_error: 0.02    # and each covariance by this share of the product of the two volatilities
  risk_target: 14%
  cash_borrow: 0.5%
  hold_scale: 1
  trade_scale: 1
define:
  spare: 1 - budget
  worst_return: total_return + 2% * spare - return_error * sum(abs(w))
  worst_variance: variance + covariance_error * dot(volatilities, abs(w))^2
  holding_costs: dot(borrow, neg(w)) + cash_borrow * neg(spare)
  trading_costs: dot(spread, abs(trade)) + dot(impact, abs(trade)^1.5)
objective:
  maximize: worst_return - hold_scale * holding_costs - trade_scale * trading_costs
constraints:
  - {name: cash, rule: 0 <= budget <= 105%}
  - {name: risk, rule: worst_variance <= risk_target^2}
  - -5% <= w <= 10%
  - abs(trade) <= 8%
  - gross_exposure <= 160%
  - turnover <= 100%
