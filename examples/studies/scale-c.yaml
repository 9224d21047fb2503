# Risk parity with expected returns in the risk measure. A small c leans on them, and below the best Sharpe ratio no portfolio exists.
# The market and the values are from Roncalli (2013), "Introducing Expected Returns into Risk Parity Portfolios", example 4 and table 5.
#
#   riskmodel sweep scale-c.yaml --vary risk.standard_deviation.scale --values 0.4 0.5 1 2 3
#   riskmodel frontier scale-c.yaml --points 8
market:
  volatilities: [15%, 20%, 25%, 30%]
  expected_returns: [5%, 6%, 8%, 12%]
  correlations: [[1], [0.1, 1], [0.4, 0.7, 1], [0.5, 0.4, 0.8, 1]]
risk:
  standard_deviation: {scale: 2}
