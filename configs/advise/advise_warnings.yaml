title: "Does `advise` warn? Designs with no count from 0 to 8"
seed: 15
reps: 10
dgp:
  # Known while the method was made.
  twelve factors: {name: bai_ng, r: 12, theta: 6}
  no gap: {name: "advise_designs.py:no_gap"}
  random walks: {name: "advise_designs.py:random_walks"}
  # Held out: written down, and the method frozen, before any result on them was seen.
  "new: twenty factors": {name: bai_ng, r: 20, theta: 10}
  "new: eleven of falling strength": {name: "advise_designs.py:falling_strengths"}
  "new: broken loadings": {name: "advise_designs.py:broken_loadings"}
  "new: curves": {name: "advise_designs.py:curves"}
grid:
  "T, n": [[50, 50], [200, 60], [60, 150], [400, 80], [80, 300], [220, 220]]
preprocess: standardize
estimators: [advise]
metrics:
  - {name: flagged, label: no count, text: no count}  # any of the next three
  - {name: flagged, label: misfit, text: no world fits}
  - {name: flagged, label: r_max, text: r_max}
  - {name: flagged, label: trends, text: trend}
  - {name: flagged, label: undetermined, text: not determined}
table: {rows: [dgp, T, n], columns: [metric], digits: 2}
labels: {dgp: design}
quick: {reps: 1, where: {T: 50}}
