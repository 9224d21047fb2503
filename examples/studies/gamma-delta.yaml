# The (γ, δ) family on a one-factor risk model with shrunk betas. γ spreads the weights, and δ tolerates volatile stocks.
# The study is from Jurczenko, Michel and Teiletche (2013), "Generalized Risk-Based Investing". The prices are generated.
#
#   riskmodel sweep gamma-delta.yaml --vary objective.risk_based.gamma --values 0 0.25 0.5 1 2 .inf
#   riskmodel sweep gamma-delta.yaml --vary objective.risk_based.delta --values 0:1:0.25
#   riskmodel backtest gamma-delta.yaml --vary objective.risk_based.gamma --values 0 1 .inf
market:
  prices: data/generated-stocks.csv
  factors: {prices: data/generated-market.csv}
  estimator:
    factor_model: {beta_shrinkage: 0.5, min_beta: 0, specific_shrinkage: 0.3333}
objective:
  risk_based: {gamma: 0, delta: 0}
backtest: {window: 104, rebalance: 4}
