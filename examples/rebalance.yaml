# An objective of one's own: more return and less variance, pulled toward equal weights, with a limit on trading.
# The market is that of risk-parity.yaml, from Roncalli (2013).
market:
  volatilities: [5%, 5%, 7%, 15%, 15%, 18%, 30%]
  expected_returns: [4.2%, 3.8%, 5.3%, 9.2%, 8.6%, 11%, 8.8%]
  correlations: data/asset-class-correlations.csv
objective:
  minimize:
    - variance: {weight: 4}
    - expected_return: {weight: -1}
    - divergence: {kind: kl, from: equal, weight: 0.01}
constraints:
  - name: trading limit
    turnover: {from: {US bonds: 40%, US equity: 60%}, max: 80%}
benchmark: {US bonds: 40%, US equity: 60%}
