title: "Freyaldenhoven, Figure 10: the counts as the tuning parameters vary"
paper: Freyaldenhoven
data:
  source: >-
    Stock and Watson's (2016) workbook hom_fac_1.xlsx, or its 94 complete disaggregated quarterly series,
    1959Q3 to 2014Q4, transformed and detrended as docs/empirical-studies.md describes
  stock_watson:  # for the workbook; a prepared file has been through these steps
    {sheet: [Monthly, Quarterly], aggregate: quarterly, include: 1, outliers: coded, detrend: 100, end: 2014Q4}
preprocess: standardize
estimators:
  bn: {c: &multiples [0.25, 0.5, 0.75, 1, 1.25, 1.5, 1.75, 2, 2.25, 2.5, 2.75, 3, 3.5, 4, 4.5, 5, 5.5, 6, 6.5, 7, 8]}
  fc: {c: *multiples}
  fr: {r_max: 10, tau: [0.375, 0.4, 0.425, 0.45, 0.475, 0.5, 0.525, 0.55, 0.6, 0.7, 0.8, 0.9, 1]}
labels: {fr: FR, bn: BN, fc: FC, mean: factors}
metrics: [mean]
table: {rows: [c, tau], columns: [estimator], digits: 0}
figures:
  - {name: figure10a, kind: line, title: "Figure 10a: thresholds multiplied by c", where: {estimator: [bn, fc]},
     x: c, color: estimator}
  - {name: figure10b, kind: line, title: "Figure 10b: FR as τ varies", where: {estimator: fr}, x: tau}
claims:  # the paper names the counts; the ranges were read off our results
  - {text: FC stays at 6 for c from 1 to 2.5, distance_from: 6,
     smaller: {estimator: fc, c: [1, 1.25, 1.5, 1.75, 2, 2.25, 2.5]}, larger: 0.5}
  - {text: FC stays at 3 for c from 2.75 to 6.5, distance_from: 3,
     smaller: {estimator: fc, c: [2.75, 3, 3.5, 4, 4.5, 5, 5.5, 6, 6.5]}, larger: 0.5}
  - {text: FR stays at 6 for tau up to 0.5, distance_from: 6,
     smaller: {estimator: fr, tau: [0.375, 0.4, 0.425, 0.45, 0.475, 0.5]}, larger: 0.5}
  - {text: FR stays at 1 for tau above 0.5, distance_from: 1,
     smaller: {estimator: fr, tau: [0.525, 0.55, 0.6, 0.7, 0.8, 0.9, 1]}, larger: 0.5}
