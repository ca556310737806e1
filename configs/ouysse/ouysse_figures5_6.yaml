title: "Ouysse, Figures 5 and 6: the covariances left in the residuals"
paper: Ouysse
seed: 1
reps: 2000
dgp: {name: boivin_ng, design: plain}
grid:
  T, n: [[100, 50], [150, 150]]
estimators:
  pca: {r: 1}
  cnpc: {method: constrained, r: 1, m: [0.9, 0.5]}
metrics:
  - {name: residual_covariance, label: uncorrelated pair, i: 1, j: 2}
  - {name: residual_covariance, label: correlated pair, i: 1, j: -1}
  - tau_star
table: {rows: [T, n, estimator, m], columns: [metric]}
figures:
  - {name: figure5, kind: histogram, title: "Figure 5: the residual covariance of two series",
     where: {metric: [uncorrelated pair, correlated pair]}, color: [estimator, m], rows: [T, n], columns: metric}
  - {name: figure6, kind: histogram, title: "Figure 6: the largest mean absolute residual covariance",
     where: {metric: tau_star}, color: [estimator, m], columns: [T, n]}
claims:
  - {text: Cn-PC shrinks tau*, where: {metric: tau_star}, smaller: {estimator: cnpc}, larger: {estimator: pca}}
quick: {where: {n: 50}}
