# No portfolio meets these limits. The result names those that clash, and leaves out the one that plays no part.
# The market is that of risk-parity.yaml, from Roncalli (2013).
market:
  volatilities: [5%, 5%, 7%, 15%, 15%, 18%, 30%]
  expected_returns: [4.2%, 3.8%, 5.3%, 9.2%, 8.6%, 11%, 8.8%]
  correlations: data/asset-class-correlations.csv
groups:
  bonds: [US bonds, Euro bonds, Credit]
  equity: [US equity, Euro equity, EM equity]
objective: max_sharpe
constraints:
  - name: issuer cap
    box: {max: 60%}
  - name: equity floor
    group: {of: equity, min: 60%}
  - name: risk limit
    volatility: {max: 7%}
