title: "Freyaldenhoven, Figure 3: the weighted eigenvalue of one factor of strength alpha"
paper: Freyaldenhoven
seed: 1
reps: 500
dgp: {name: local, n: 300, T: 500, exponents: [], spread: 0, theta: 1, rho: 0, beta: 0}
grid: {alpha: [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1]}
preprocess: standardize
estimators:
  fr: {r_max: 1, z: 23}  # the caption's z = sqrt(n ln ln n)
metrics:
  - {name: upsilon, u: [0, 0.5, 1, 1.5, 2]}
  - {name: concentration, u: [0, 0.5, 1, 1.5, 2]}
table: {rows: [alpha], columns: [metric, u], where: {k: 1}, digits: 2}
figures:
  - {name: figure3, kind: line, title: "Figure 3: the first weighted eigenvalue, and its weight",
     where: {k: 1}, x: alpha, color: u, columns: metric}
claims:
  - {text: The concentration peaks at alpha = 0.5, where: {metric: concentration, u: 2, k: 1},
     smaller: {alpha: [0, 0.1, 0.2, 0.3, 0.4, 0.6, 0.7, 0.8, 0.9, 1]}, larger: {alpha: 0.5}}
quick: {where: {alpha: [0, 0.5, 1]}}
