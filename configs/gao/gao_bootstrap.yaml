title: "Gao-Tsay, Example 2: P(r̂ = r) by the bootstrap test and by the rank test"
paper: Gao-Tsay
seed: 1
reps: 25
dgp: {name: structural, r: 5, K: 3, n: 50}  # the smallest panels of Table 2, since the bootstrap is slow
grid: {T: [300, 1000]}
estimators:
  rank_test: {quantile: full}
  bootstrap_test: {draws: 200}
metrics: [p_correct]
table: {rows: [T], columns: [estimator], digits: 2, se: true}
claims:  # the text calls the two similar, so this should be undecided
  - {text: The rank test is right more often than the bootstrap test,
     smaller: {estimator: bootstrap_test}, larger: {estimator: rank_test}}
quick: {reps: 10, where: {T: 300}}
