# A small mandate in formulas. The figures are made up.
assets: [Bonds, US equity, EU equity, Gold]
market:
  volatilities: [5%, 16%, 18%, 15%]
  correlations: [[1], [0.1, 1], [0.1, 0.8, 1], [0.2, 0.1, 0.1, 1]]
  expected_returns: [2%, 7%, 7.5%, 4%]
groups: {equity: [US equity, EU equity]}
objective:
  maximize: expected_return - 2 * variance
constraints:
  - weight(equity) >= 3 * weight(Gold)
  - sum_largest(w, 2) <= 65%
  - volatility <= 9%
