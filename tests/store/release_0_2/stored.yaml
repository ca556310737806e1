reps: 8
chunk: 4
dgp: {name: methods.py:world, T: 20, n: 12}
estimators:
  mine: {method: methods.py:rule, weights: [[1, 0]]}
  pca: {r: {method: ic_p2, r_max: 3}, preprocess: demean}
metrics: [mean, {name: common_mse, only: pca}]
