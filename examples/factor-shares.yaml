# Risk budgets over factors, which leave 1% of the risk to the residual.
# The market and the budgets are from Roncalli and Weisang (2012), "Risk Parity Portfolios with Risk Factors", table 6.
market:
  factors:
    loadings:
      - [0.9, 0, 0.5]
      - [1.1, 0.5, 0]
      - [1.2, 0.3, 0.2]
      - [0.8, 0.1, 0.7]
    covariance: [[0.04], [0, 0.01], [0, 0, 0.01]]
    specific_variances: [0.01, 0.0225, 0.01, 0.0225]
objective:
  risk_budget: {over: factors, fit: closest, budgets: [49%, 25%, 25%]}
