title: "Freyaldenhoven, Table 1, on a stand-in design: correlation of the second factor with its estimate"
paper: Freyaldenhoven
seed: 1
reps: 500
dgp:
  name: local
  exponents: [1]  # one global factor, and a local one of strength alpha; the paper's own design is not at hand
  errors: entrywise  # inferred from Table 3; the text has AR(1) recursions
preprocess: standardize
grid:
  alpha: [0.25, 0.5, 0.75]
  n, T: [[81, 81], [256, 256], [625, 625], [1296, 1296]]
estimators:
  pca: {r: 2}
metrics:
  - {name: factor_correlation, factor: 2}
table: {rows: [alpha], columns: [n, T]}
claims:
  - {text: "At alpha = 0.75 the correlation rises from n = 81 to n = 1296", where: {alpha: 0.75},
     smaller: {n: 81, T: 81}, larger: {n: 1296, T: 1296}}
  - {text: "At alpha = 0.25 it stays below 0.2", smaller: {alpha: 0.25}, larger: 0.2}
quick: {where: {n: [81, 256]}}
readings:
  text: {dgp.errors: recursive}
