# A rival of risk-parity.yaml. The prices are generated.
market: {prices: ../data/generated-asset-classes.csv}
objective: min_risk
benchmark: {US equity: 60%, US bonds: 40%}
