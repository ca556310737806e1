title: "Gao-Tsay, Example 4: the number of factors in 108 monthly series"
paper: Gao-Tsay
data:
  source: Stock and Watson's (2009) workbook hendry_data.xls, or its 108 monthly series in levels
  transform: difference
  start: 1969-01
  end: 1988-03
estimators:
  gt: {method: rank_test, k0: 5, quantile: full}
  bn: {method: ic_p1, r_min: 1, r_max: 30}
  lyb: {method: lam_yao, k0: 5}
labels: {mean: factors, mean_eigenvalue: mean of ten eigenvalues}
metrics:
  - mean
  - {name: mean_eigenvalue, top: 10, only: bn}
table: {digits: 0}
published: published/gao_counts.csv
compare:
  close:
    - {relative: 0.0096, where: {metric: mean_eigenvalue}, reason: the paper rounds it to two digits}
