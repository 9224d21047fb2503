# A pension policy on invented figures. The law is hard; the trustees' wishes cannot all be met, and give way in their order.
#   riskmodel solve examples/mandates/pension.yaml
assets: [Government, Linkers, Credit, Home equity, World equity, Property, Private equity]
market:
  volatilities: [6%, 8%, 7%, 16%, 15%, 12%, 24%]
  expected_returns: [3%, 3.2%, 4.2%, 7%, 7.2%, 5.5%, 10%]
  correlations:
    - [1]
    - [0.7, 1]
    - [0.6, 0.5, 1]
    - [-0.1, 0.1, 0.4, 1]
    - [-0.1, 0.1, 0.4, 0.8, 1]
    - [0.1, 0.2, 0.3, 0.5, 0.5, 1]
    - [-0.1, 0, 0.3, 0.7, 0.7, 0.5, 1]
markets:
  crisis: {volatilities: [8%, 12%, 14%, 35%, 32%, 25%, 45%], correlations: 0.6}
groups:
  bonds: [Government, Linkers, Credit]
  equity: [Home equity, World equity]
  alternatives: [Property, Private equity]
attributes:
  duration: {Government: 9, Linkers: 16, Credit: 6}
objective: min_risk
constraints:
  - weight(alternatives) <= 20%
  - weight(equity) >= 2 * weight(alternatives)
  - 8 <= average(duration, bonds) <= 12
  - name: survive a crisis
    rule: volatility(w, crisis) <= 21%
    soft: {priority: 1}
  - name: earn the discount rate
    rule: total_return >= 6%
    soft: {priority: 2}
  - name: hedge inflation
    rule: weight(Linkers, Property) >= 30%
    soft: {priority: 3}
