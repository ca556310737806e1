title: "Ouysse, Figure 1: the covariance of the errors"
paper: Ouysse
seed: 1
reps: 1  # the covariance is fixed
dgp: {name: boivin_ng, T: 100, n: 50, sigma2: 1}  # the paper draws this figure with unit variances
estimators:
  pca: {r: 1}
metrics: [true_covariance]
table: {rows: [i], columns: [j], digits: 2, where: {i: [1, 2, 17, 18, 49, 50], j: [1, 2, 17, 18, 49, 50]}}
figures:
  - {name: figure1, kind: heatmap, title: "Figure 1: the true covariance of the errors, n = 50", x: j, y: i}
