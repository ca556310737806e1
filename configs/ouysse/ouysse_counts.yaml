title: "Ouysse, Section 6: the number of factors in 131 monthly series"
paper: Ouysse
data:
  source: the 131 monthly series of Stock and Watson (2005), as De Mol, Giannone and Reichlin distribute them
  code6: annual  # as in ouysse_table3
preprocess: standardize
estimators:
  ic_p1: {r_max: [8, 10, 20]}  # the paper gives no limit, so its one count stands beside each
labels: {mean: factors}
metrics: [mean]
table: {rows: [r_max], columns: [metric], digits: 0}
published: published/ouysse_counts.csv
compare:
  # Chosen with the results in view; docs/papers/ouysse.md gives the evidence.
  known:
    - where: {estimator: ic_p1}
      reason: the paper gives neither the largest count tried nor its treatment of outliers
