title: "Barigozzi-Cho, Section 5.1: the number of factors in the US economy"
paper: Barigozzi-Cho
data:
  source: any panel, as a stand-in; the paper has 101 quarterly US macroeconomic series, 1960Q2 to 2012Q3
preprocess: standardize
estimators:
  ic_p2: {r_max: 20}
  ic_p1: {r_max: 20}
  ic_p3: {r_max: 20}
  gr: {r_max: 20}
  rank_ic: {r_max: 20}
labels: {mean: factors}
metrics: [mean]
table: {rows: [estimator], columns: [metric], digits: 0}
published: published/barigozzi_counts.csv
compare:
  not_comparable: the paper does not list its series, so any panel is a stand-in
claims:
  - {text: The growth ratio counts fewer factors than the shrinkage rule,
     smaller: {estimator: gr}, larger: {estimator: rank_ic}}
  - {text: The shrinkage rule counts fewer factors than the information criteria,
     smaller: {estimator: rank_ic}, larger: {estimator: [ic_p1, ic_p2, ic_p3]}}
