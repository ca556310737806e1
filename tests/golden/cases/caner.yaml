estimator:
  abc: [{}, {settings: authors}, {settings: paper}]
