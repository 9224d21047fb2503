# Risk parity with each window's mean returns in the risk measure. The scale c follows twice the best Sharpe ratio, smoothly.
# The rule is from Roncalli (2013), "Introducing Expected Returns into Risk Parity Portfolios", section 4.2.1. The prices are generated.
#
#   riskmodel backtest smoothed-scale.yaml
assets: [US equity, US bonds]
market: {prices: data/generated-asset-classes.csv}
risk:
  standard_deviation:
    scale: {margin: 10%, smoothing: 0.9, multiple: 2}
backtest: {window: 52, rebalance: 2}
