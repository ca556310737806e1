title: "Ouysse, Table 3: relative MSFE and variance of forecasts of US production and inflation"
paper: Ouysse
data:
  source: the 131 monthly series of Stock and Watson (2005), as De Mol, Giannone and Reichlin distribute them
  code6: annual  # their reading of the code, which the table needs
preprocess: standardize
estimators:
  pca: {r: [10, 5, 7]}
  cnpc: {method: constrained, r: [10, 5, 7], m: 0.9}  # the text cross-validates m
metrics:
  - &forecast
    name: series_forecast
    label: msfe
    report: relative
    series: [IPS10, PUNEW]
    h: [12, 1, 4]
    years: [1971-2002, 1971-1984, 1985-2002]  # our reading of the table's illegible row labels
    first: 120
    window: rolling
    cumulate: true
  - {<<: *forecast, label: var, report: variance}
table: {rows: [h, years, metric], columns: [series, r, estimator], digits: 2}
published: published/ouysse_table3.csv
claims:
  - {text: Cn-PC forecasts better than PCA, where: {metric: msfe},
     smaller: {estimator: cnpc}, larger: {estimator: pca}}
readings:
  text: {estimators.cnpc.m: cv}
