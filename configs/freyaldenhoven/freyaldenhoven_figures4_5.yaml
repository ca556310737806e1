title: "Freyaldenhoven, Figures 4 and 5: eigenvalues and weighted eigenvalues in the baseline design"
paper: Freyaldenhoven
seed: 1
reps: 1000
dgp:
  name: local
  n: 300
  T: 500
  errors: entrywise  # inferred from Table 3; the text has AR(1) recursions
preprocess: standardize
estimators: [fr]
metrics:
  - {name: upsilon, u: [0, 2]}
  - {name: concentration}
  - {name: upsilon, label: ratio, form: ratio, u: [0, 2]}
  - {name: upsilon, label: difference, form: difference, u: [0, 2]}
labels:
  concentration: {tex: '$S_k^2$'}
  ratio: {tex: '$\Upsilon_k^u / \Upsilon_{k+1}^u$'}
  difference: {tex: '$\Upsilon_k^u - \Upsilon_{k+1}^u$'}
table: {rows: [k], columns: [metric, u], digits: 2}
figures:
  - {name: figure4, kind: line, title: "Figure 4: means, with the 5% and 95% points",
     where: {metric: [upsilon, concentration]}, x: k, color: u, columns: metric, band: [0.05, 0.95]}
  - {name: figure5, kind: line, title: "Figure 5: each value against the next",
     where: {metric: [ratio, difference]}, x: k, color: u, columns: metric, band: [0.05, 0.95]}
claims:
  - {text: "With u = 2 the mean ratio is largest at k = 6", where: {metric: ratio, u: 2},
     smaller: {k: [1, 2, 3, 4, 5, 7, 8, 9, 10]}, larger: {k: 6}}
readings:
  text: {dgp.errors: recursive}
