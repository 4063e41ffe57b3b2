# Build first: gfortran -o model driver.f90 beam.f
variables: # EXPCON's bounds go here.
  - { name: width, min: 20, max: 200, start: 100 }
  - { name: depth, min: 20, max: 500, start: 300 }
constraints: # IMPCON gives their limits.
  - { name: c1 }
  - { name: c2 }
programs:
  - { command: [./model, impcon, '{input}', 2, 2], outputs: [c1, c2] }
  - { command: [./model, func, '{input}', 2], outputs: [objective] }
options: { maxEvaluations: 60 }
