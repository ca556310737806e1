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
  - &uncorrelated {name: residual_covariance, label: uncorrelated, i: 1, j: 2}
  - &correlated {name: residual_covariance, label: correlated, i: 1, j: -1}
  - {<<: *uncorrelated, label: uncorrelated_std, statistic: std}
  - {<<: *correlated, label: correlated_std, statistic: std}
  - tau_star
table: {rows: [T, n, estimator, m], columns: [metric]}
labels:
  cnpc: Cn-PC
  uncorrelated: uncorrelated pair
  correlated: correlated pair
  uncorrelated_std: uncorrelated pair (s.d.)
  correlated_std: correlated pair (s.d.)
figures:  # the lines are at the true covariances of this seed's design, which a test confirms
  - &pair {name: figure5a, kind: histogram, title: "Figure 5a: two uncorrelated series", where: {metric: uncorrelated},
           color: [estimator, m], columns: [T, n], reference: 0, xlabel: residual covariance}
  - {<<: *pair, name: figure5b, title: "Figure 5b: two correlated series", where: {metric: correlated, n: 50},
     reference: 0.408}
  - {<<: *pair, name: figure5c, title: "Figure 5c: two correlated series", where: {metric: correlated, n: 150},
     reference: 0.075}
  - {name: figure6, kind: histogram, title: "Figure 6: the largest mean absolute residual covariance",
     where: {metric: tau_star}, color: [estimator, m], columns: [T, n]}
claims:
  - {text: Cn-PC shrinks tau*, where: {metric: tau_star}, smaller: {estimator: cnpc}, larger: {estimator: pca}}
  - {text: "At n = 50, PCA's mean tau* is above 0.47", where: {metric: tau_star, n: 50},
     smaller: 0.47, larger: {estimator: pca}}
  - {text: "At n = 50, Cn-PC's mean tau* is below 0.46", where: {metric: tau_star, n: 50},
     smaller: {estimator: cnpc}, larger: 0.46}
  - {text: Cn-PC shrinks a pair's residual covariance, where: {metric: [uncorrelated, correlated]}, absolute: true,
     smaller: {estimator: cnpc}, larger: {estimator: pca}}
  - {text: Cn-PC narrows its spread, where: {metric: [uncorrelated_std, correlated_std]},
     smaller: {estimator: cnpc}, larger: {estimator: pca}}
quick: {where: {n: 50}}
readings:
  unscaled: {dgp.rescale: false, hold: {designs: 20}, reps: 20, figures: []}  # chosen with the results in view
