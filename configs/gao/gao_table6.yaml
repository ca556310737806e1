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
metrics:  # squared errors fit the table; the text speaks of forecast errors
  - &production {name: series_forecast, label: production, series: IPS10, first: 200, h: [1, 2, 3],
                 model: [di, var], digits: 2}
  - {<<: *production, label: employment, series: CES088, digits: 1}
table: {rows: [h, model], columns: [metric, estimator]}
published: published/gao_table6.csv
readings:
  text: {estimators.bn.r: 30}
