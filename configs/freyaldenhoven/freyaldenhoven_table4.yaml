title: "Freyaldenhoven, Table 4 and Figures 1 and 9: the number of factors in the US economy"
paper: Freyaldenhoven
data:
  source: >-
    Stock and Watson's (2016) workbook hom_fac_1.xlsx, or its 94 complete disaggregated quarterly series,
    1959Q3 to 2014Q4, transformed and detrended as docs/empirical-studies.md describes
  stock_watson:  # for the workbook; a prepared file has been through these steps
    {sheet: [Monthly, Quarterly], aggregate: quarterly, include: 1, outliers: coded, detrend: 100, end: 2014Q4}
preprocess: standardize
estimators:
  ah: {method: fr, u: 0}  # Ahn-Horenstein, with this paper's mock value
  fr: {}
  bn: {}
  fc: {}  # the default h = 0.1 corrects the text's threshold, which always gives 0
  bn_sqrt_n: {}
  ao: {method: ed, r_max: 15}
labels: {ah: AH, fr: FR, bn: BN, bn_sqrt_n: {text: BN sqrt n, tex: 'BN$_{\sqrt{n}}$'}, fc: FC, ao: AO,
         mean: factors, concentration: {tex: '$S_k^2$'}}
metrics:
  - mean
  - {name: upsilon, u: [0, 1, 2], only: fr}
  - {name: concentration, only: fr}
  - {name: upsilon, label: ratio, form: ratio, u: 2, only: fr}
table: {rows: [estimator], columns: [metric], where: {metric: mean}, digits: 0}
figures:
  - {name: figure1, kind: line, title: "Figure 1: the eigenvalues", where: {metric: upsilon, u: 0}, x: k,
     ylabel: eigenvalue}
  - {name: figure9, kind: line, title: "Figure 9: weighted eigenvalues, and the concentration of the loadings",
     where: {metric: [upsilon, concentration]}, x: k, color: u, columns: metric}
published: published/freyaldenhoven_table4.csv
claims:
  - {text: "Eigenvectors 3, 5 and 6 are the most concentrated of the first ten", where: {metric: concentration},
     smaller: {k: [1, 2, 4, 7, 8, 9, 10]}, larger: {k: [3, 5, 6]}}
  - {text: "Beyond the first, the weighted eigenvalues drop most after the third and the sixth", where: {metric: ratio},
     smaller: {k: [2, 4, 5, 7, 8, 9, 10]}, larger: {k: [3, 6]}}
readings:
  text: {estimators.fc.h: 10}
