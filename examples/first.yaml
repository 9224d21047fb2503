# Equal risk from three assets, with at most 60% in any one. The figures are made up.
assets: [Equity, Bonds, Gold]
market:
  volatilities: [16%, 5%, 15%]
  correlations: [[1], [0.1, 1], [0.2, 0.2, 1]]
objective: risk_budget
constraints:
  - name: cap
    box: {max: 60%}
