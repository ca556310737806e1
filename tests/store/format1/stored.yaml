seed: 2
reps: 4
dgp: {name: e1, r: 1, n: 12}
grid: {T: 15, noise: [1, 4]}
estimators:
  rule: {method: ic_p3, r_max: 2}
metrics: [mean, criterion]
