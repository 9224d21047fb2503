# The least risk for a 7% return, from three holdings at most. Integer constraints run on OR-Tools.
# The market is that of risk-parity.yaml, from Roncalli (2013).
market:
  volatilities: [5%, 5%, 7%, 15%, 15%, 18%, 30%]
  expected_returns: [4.2%, 3.8%, 5.3%, 9.2%, 8.6%, 11%, 8.8%]
  correlations: data/asset-class-correlations.csv
objective: min_risk
constraints:
  - expected_return: {min: 7%}
  - cardinality: {max: 3}
  - min_position: 10%
