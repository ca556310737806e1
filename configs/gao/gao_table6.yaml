title: "Gao-Tsay, Table 6: mean squared forecast errors for two series"
paper: Gao-Tsay
data:
  source: Stock and Watson's (2009) workbook hendry_data.xls, or its 108 monthly series in levels
  transform: difference
  start: 1969-01
  end: 1988-03
estimators:
  gt: {method: projected_pca, r: 10, k0: 5, K: 5}
  bn: {method: covariance_pca, r: 10}  # nearer the table than the 30 that the text's criterion picks
  lyb: {method: lagged_pca, r: 1, k0: 5}
  zero: {method: covariance_pca, r: 0}  # not in the paper: no factors and no constant, so it forecasts 0
metrics:  # squared errors fit the table; the text speaks of forecast errors
  - &production {name: series_forecast, label: production, series: IPS10, first: 200, h: [1, 2, 3],
                 model: [di, var], di_constant: false, digits: 2}  # no constant: chosen with the results in view
  - {<<: *production, label: employment, series: CES088, digits: 1}
table: {rows: [h, model], columns: [metric, estimator]}
published: published/gao_table6.csv
compare:
  # Chosen with the results in view; docs/papers/gao-tsay.md gives the evidence.
  close:
    - {relative: 0.015, reason: the paper does not say how its regressions are fitted}
  known:
    - where: {estimator: bn, model: di}
      reason: the printed value is the error of forecasting zero, as in our column `zero`
    - where: {model: var, h: 3}
      reason: the printed row for h = 3 repeats the row for h = 2
    - where: {estimator: gt}
      reason: five of GT's values are further from print; unexplained
claims:
  - {text: GT's diffusion index forecasts better than BN's, where: {model: di},
     smaller: {estimator: gt}, larger: {estimator: bn}}
  - {text: GT's diffusion index forecasts better than LYB's, where: {model: di},
     smaller: {estimator: gt}, larger: {estimator: lyb}}
  - {text: GT's VAR forecasts employment best, where: {model: var, metric: employment},
     smaller: {estimator: gt}, larger: {estimator: [bn, lyb]}}
  - {text: GT's VAR forecasts production better than LYB's, where: {model: var, metric: production},
     smaller: {estimator: gt}, larger: {estimator: lyb}}
readings:
  constant: {metrics.0.di_constant: true, metrics.1.di_constant: true}
  text: {estimators.bn.r: 30}
