# Risk budgets under a mandate. The result says which limits bind, what each costs, and how far the budgets are missed.
# The market is that of risk-parity.yaml, from Roncalli (2013).
market:
  volatilities: [5%, 5%, 7%, 15%, 15%, 18%, 30%]
  expected_returns: [4.2%, 3.8%, 5.3%, 9.2%, 8.6%, 11%, 8.8%]
  correlations: data/asset-class-correlations.csv
groups:
  bonds: [US bonds, Euro bonds, Credit]
  equity: [US equity, Euro equity, EM equity]
objective:
  risk_budget:
    budgets: {US bonds: 20%, Euro bonds: 10%, Credit: 15%, US equity: 20%, Euro equity: 10%, EM equity: 15%, Commodities: 10%}
constraints:
  - name: issuer cap
    box: {max: 28%}
  - name: equity band
    group: {of: equity, min: 30%, max: 50%}
leverage: {volatility: 10%}
