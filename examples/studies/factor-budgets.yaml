# The same share of risk, as nearly as long positions allow, on each of the first four principal components.
# The study is from Roncalli and Weisang (2012), "Risk Parity Portfolios with Risk Factors", who ran it on hedge funds.
# The prices are generated.
#
#   riskmodel solve factor-budgets.yaml
#   riskmodel backtest factor-budgets.yaml rolling/risk-parity.yaml
market:
  prices: data/generated-asset-classes.csv
  factors: {pca: 4}
objective:
  risk_budget: {over: factors, fit: closest, budgets: [25%, 25%, 25%, 25%]}
solver: {starts: 4}
backtest: {window: 156, rebalance: 26, lag: 1, cost: 0.1%}
