title: "Ouysse, Table 1: bias and standard deviation of the rotated factor"
paper: Ouysse
seed: 1
reps: 2000
dgp: {name: boivin_ng, design: plain}
grid: {T: [50, 100, 150], n: [50, 100, 150]}
estimators:
  cnpc: {method: constrained, r: 1, m: 0.9}  # the text cross-validates m, which here just returns PCA
  pca: {r: 1}
metrics:
  - {name: factor_error, label: bias, t: [mid, last]}
  - {name: factor_error, label: std, statistic: std, t: [mid, last]}
table: {rows: [T, n], columns: [estimator, t, metric]}
published: published/ouysse_table1.csv
compare:
  not_comparable: conditional on a design and a draw of the factors that the paper does not give
claims:
  - {text: Cn-PC has the larger standard deviation, where: {metric: std},
     smaller: {estimator: pca}, larger: {estimator: cnpc}}
  - {text: Cn-PC has the smaller absolute bias, where: {metric: bias}, absolute: true,
     smaller: {estimator: cnpc}, larger: {estimator: pca}}
quick: {where: {n: 50}}
readings:
  designs: {hold: {designs: 30}, reps: 100, chunk: 100}  # how much turns on the one draw of the design
  text: {estimators.cnpc.m: cv}
