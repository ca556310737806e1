title: Choose r by IC_p2, fit by PCA, score the common component
dgp: {name: e1, r: 3, T: 50, n: 50}
preprocess: standardize
estimators:
  pca: {r: ic_p2}
metrics: [common_mse]
