# A pension fund's quarter, on generated prices and a generated book. docs/desk.md walks through it.
#   riskmodel audit pension.yaml
#   riskmodel rebalance pension.yaml --out orders.xlsx --report committee.html
market: {prices: generated-prices.csv, risk_free_rate: 2%}
attributes: assets.csv
benchmark: policy.csv
holdings:
  shares: {file: book.csv, value_column: Quantity}
  prices: {file: book.csv, value_column: Price}
  cash: 750000
objective:
  maximize: excess_return - 3 * variance - 10bp * turnover
stresses:
  crash: {from: 2021-03-12, to: 2021-05-07}
  rates: {returns: -2% * duration}
  equities: {shock: {USEQ: -25%}}
constraints:
  - {name: concentration, rule: w <= 24%}
  - {name: equity range, rule: 30% <= weight(equity) <= 45%}
  - {name: active positions, rule: -5% <= active <= 5%}
  - {name: duration, rule: "6 <= average(duration, government, credit) <= 7.5"}
  - {name: crash loss, rule: loss(crash) <= 13%}
  - {name: tracking error, rule: tracking_error <= 2%}
trading: {cost: spread, fee: 25, lot: 100, min_trade: 50000, min_cash: 1%}
report:
  title: Example pension fund, fourth quarter
  notes:
    - US equity has drifted past its limit. The orders bring the fund back within its policy, and keep 1% in cash for benefits.
