estimator:
  abc: [{}, {settings: authors}]
