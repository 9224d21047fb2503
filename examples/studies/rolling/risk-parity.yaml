# Risk parity beside equal weights and minimum variance, after costs and against a 60/40 benchmark. The prices are generated.
# The other two files take their schedule from this one.
#
#   riskmodel backtest risk-parity.yaml equal-weight.yaml minimum-variance.yaml
market: {prices: ../data/generated-asset-classes.csv}
objective: risk_budget
benchmark: {US equity: 60%, US bonds: 40%}
backtest: {window: 156, rebalance: 4, lag: 1, cost: 0.1%}
