title: "Barigozzi-Cho, Figure 4: R² of each over-fitted common component on a smaller PCA's"
paper: Barigozzi-Cho
# Unchecked against print: the paper lists neither its series nor the plotted values. Any panel will do.
data:
  source: any panel; the paper has daily log returns of 90 S&P 100 stocks, January 2000 to September 2013
preprocess: standardize
estimators:
  pca: &counts {r: [4]}
  cap: {<<: *counts, method: capped}
  sc: {<<: *counts, method: scaled}
  cs: {<<: *counts, method: capped_shrunk}
metrics:
  - {name: r2_on_pca, r2: [1]}
table: {rows: [series], columns: [r2, r, estimator], digits: 2}
labels: {r2_on_pca: R² per series, cap: capped, sc: scaled, cs: capped and shrunk}
figures:
  - {name: figure4, kind: box, title: "Figure 4: 4 components against 1", where: {r: 4, r2: 1}, x: estimator}
claims:  # each series is a cell
  - {text: Capping with shrinkage lies nearest 1, smaller: {estimator: [pca, cap, sc]}, larger: {estimator: cs}}
  - {text: Capping and scaling lie nearer 1 than PCA, smaller: {estimator: pca}, larger: {estimator: [cap, sc]}}
