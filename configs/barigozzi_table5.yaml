title: "Barigozzi-Cho, Table 5: errors relative to the oracle, r by the growth ratio"
paper: Barigozzi-Cho
seed: 1
reps: 1000
dgp:
  name: spiked
  r: 5
  serial: true
  calibration: ratio  # theta is phi times the signal-to-noise ratio; the text takes the ratio's root
grid: {T: [500, 1000, 2000], n: [200, 500, 1000], phi: [0.5, 1, 2]}
preprocess: standardize  # not in the text; means and scales are restored in the fit
estimators:
  oracle: {method: pca, r: truth}
  pca: &full
    method: pca
    r: {method: gr, r_max: sqrt}
    sample: [full]
  cap: {<<: *full, method: capped}
  sc: {<<: *full, method: scaled, c: 1.1, power: 2}  # inferred from the table; the text has 1 and 1
  cs: {<<: *full, method: capped_shrunk}
metrics:  # normalize is not in the text: each series' loss is divided by its common component's variance
  - {name: err_avg, relative_to: oracle, normalize: true}
  - {name: err_max, relative_to: oracle, normalize: true}
  - {name: err_avg_s, relative_to: oracle, normalize: true}
  - {name: err_avg_rest, relative_to: oracle, normalize: true}
table: {rows: [T, n, phi], columns: [metric, estimator], digits: 3}
published: published/barigozzi_table5.csv
compare:
  reps: 1000
  # What spikes drawn once do not account for, listed with the results in view; see docs/papers/barigozzi-cho.md.
  known:
    - {where: {T: 500, n: 200, phi: 0.5, estimator: cs, metric: [err_avg, err_avg_rest]}, reason: &why unexplained}
    - {where: {T: 500, n: 200, phi: 0.5, estimator: cap, metric: [err_max, err_avg_s]}, reason: *why}
    - {where: {T: 500, n: 200, phi: 1, estimator: cs, metric: [err_avg, err_avg_rest]}, reason: *why}
    - {where: {T: 500, n: 500, phi: 0.5, estimator: cap, metric: err_max}, reason: *why}
    - {where: {T: 500, n: 500, phi: 0.5, estimator: cs, metric: err_avg_s}, reason: *why}
    - {where: {T: 500, n: 500, phi: 1, estimator: [cap, cs], metric: err_avg_s}, reason: *why}
    - {where: {T: 500, n: 500, phi: 2, estimator: [pca, cap]},
       reason: "consistent with a count of 10 in one replication of 1,000, which our run did not meet"}
    - {where: {T: 500, n: 1000, phi: 0.5, estimator: sc, metric: [err_avg, err_avg_s, err_avg_rest]}, reason: *why}
    - {where: {T: 500, n: 1000, phi: 0.5, estimator: cs, metric: [err_avg, err_avg_rest]}, reason: *why}
    - {where: {T: 500, n: 1000, phi: 1, estimator: sc, metric: [err_avg, err_avg_s, err_avg_rest]}, reason: *why}
    - {where: {T: 500, n: 1000, phi: 1, estimator: cs, metric: [err_avg, err_avg_rest]}, reason: *why}
    - {where: {T: 500, n: 1000, phi: 1, estimator: cap, metric: err_avg_s}, reason: *why}
    - {where: {T: 500, n: 1000, phi: 2, estimator: [cap, cs], metric: [err_avg, err_avg_rest]}, reason: *why}
    - {where: {T: 500, n: 1000, phi: 2, estimator: sc, metric: [err_avg, err_avg_s, err_avg_rest]}, reason: *why}
    - {where: {T: 1000, n: 200, phi: 0.5, estimator: cs, metric: [err_avg, err_avg_rest]}, reason: *why}
    - {where: {T: 1000, n: 200, phi: 0.5, estimator: cap, metric: [err_max, err_avg_s]}, reason: *why}
    - {where: {T: 1000, n: 500, phi: 0.5, estimator: cs, metric: [err_avg, err_avg_s]}, reason: *why}
    - {where: {T: 1000, n: 500, phi: 0.5, estimator: cap, metric: err_avg_rest}, reason: *why}
    - {where: {T: 1000, n: 500, phi: 1, estimator: cs, metric: [err_avg, err_avg_s]}, reason: *why}
    - {where: {T: 1000, n: 500, phi: 1, estimator: cap, metric: err_avg_s}, reason: *why}
    - {where: {T: 1000, n: 1000, phi: 0.5, estimator: cap, metric: [err_avg, err_max, err_avg_rest]}, reason: *why}
    - {where: {T: 1000, n: 1000, phi: 1, estimator: cap, metric: err_max}, reason: *why}
    - {where: {T: 1000, n: 1000, phi: 2, estimator: cap, metric: [err_max, err_avg_s]}, reason: *why}
    - {where: {T: 2000, n: 200, phi: 0.5, estimator: cap, metric: err_avg_s}, reason: *why}
    - {where: {T: 2000, n: 500, phi: 0.5, estimator: cap, metric: [err_avg, err_avg_rest]}, reason: *why}
    - {where: {T: 2000, n: 500, phi: 0.5, estimator: cs, metric: err_max}, reason: *why}
    - {where: {T: 2000, n: 500, phi: 1, estimator: cap, metric: err_max}, reason: *why}
    - {where: {T: 2000, n: 500, phi: 2, estimator: sc, metric: [err_avg, err_max, err_avg_s]}, reason: *why}
    - {where: {T: 2000, n: 1000, phi: 0.5, estimator: cap, metric: [err_avg, err_avg_rest]}, reason: *why}
claims:
  - {text: Each modified estimator has a smaller average error than PCA, where: {metric: err_avg, sample: full},
     smaller: {estimator: [cap, sc, cs]}, larger: {estimator: pca}}
  - {text: Capping with shrinkage has the smallest maximum error, where: {metric: err_max, sample: full},
     smaller: {estimator: cs}, larger: {estimator: [pca, cap, sc]}}
quick: {reps: 40, where: {T: 500, n: [200, 500]}}
readings:
  designs: {hold: {parts: [spikes], designs: 40}, reps: 25, chunk: 25}  # the spread, were the spikes drawn once
  text: &text
    compare.known: []
    dgp.calibration: root
    preprocess: none
    estimators.sc: {c: 1, power: 1}
    metrics:
      - {name: err_avg, relative_to: oracle}
      - {name: err_max, relative_to: oracle}
      - {name: err_avg_s, relative_to: oracle}
      - {name: err_avg_rest, relative_to: oracle}
  text-designs: {<<: *text, hold: {parts: [spikes], designs: 16}, reps: 8, chunk: 8}
