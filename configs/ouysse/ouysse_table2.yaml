title: "Ouysse, Table 2: trace R² and MSE of the factor"
paper: Ouysse
seed: 1
reps: 2000
dgp: {name: boivin_ng, design: masked}  # picked from 40 candidates to bring PCA near the printed level
grid:
  T, n: [[100, 25], [100, 50], [150, 50], [150, 100], [55, 50], [50, 25]]
estimators:
  pca: {r: 1}
  cnpc: {method: constrained, r: 1, m: 0.5}  # the paper does not say which m this table uses
  gls: {r: 1}  # with the residual covariance shrunk halfway to its diagonal, since it is singular
  cnpc_tuned_infeasible: {method: constrained_tuned, r: 1}  # not in the paper: mu is tuned on the true factor
metrics: [trace_r2, factor_mse]
table: {rows: [T, n], columns: [metric, estimator]}
labels: {cnpc_tuned_infeasible: tuned (infeasible)}
published: published/ouysse_table2.csv
compare:
  not_comparable: conditional on a design and a draw of the factors that the paper does not give
claims:
  - {text: Cn-PC spans the factor better than PCA, where: {metric: trace_r2},
     smaller: {estimator: pca}, larger: {estimator: cnpc}}
  - {text: Cn-PC spans the factor better than GLS, where: {metric: trace_r2},
     smaller: {estimator: gls}, larger: {estimator: cnpc}}
  - {text: Cn-PC tuned on the true factor (infeasible) beats PCA, where: {metric: trace_r2},
     smaller: {estimator: pca}, larger: {estimator: cnpc_tuned_infeasible}}
quick: {where: {T: 100}}
readings:
  designs: {hold: {designs: 30}, reps: 100, chunk: 100}  # how much turns on the one draw of the design
  # A factor of about unit length. The 2.6 was fitted to PCA's two printed values at T = 100.
  short: {dgp.design: plain, dgp.sum_of_squares: 2.6, hold: {designs: 30}, reps: 10}
  plain: {dgp.design: plain}
