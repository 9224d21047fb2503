# The path from equal weights (α = −∞) through risk parity (α = −1) to minimum variance (α = 1).
# Even at −∞ an asset that lowers risk at the margin, as bonds do here, gets more than its equal weight.
# The study and its schedule are from Gava and Turc (2022), "The Properties of Alpha Risk Parity Portfolios". The prices are generated.
#
#   riskmodel sweep alpha-path.yaml --vary objective.risk_budget.alpha --values -.inf -5 -1 -0.5 -0.2 0 0.2 0.5 1 --check
#   riskmodel backtest alpha-path.yaml --vary objective.risk_budget.alpha --values -5 -1 -0.2 1
market: {prices: data/generated-asset-classes.csv}
objective:
  risk_budget: {alpha: -0.2}
backtest: {window: 156, rebalance: 4, lag: 1, confidence: 99%}
