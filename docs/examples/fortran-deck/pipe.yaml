# Build first: gfortran -o pipe pipe.f
variables:
  - { name: wall, min: 0.5, max: 40, scale: log, start: 20, unit: mm }
  - { name: bore, min: 20, max: 400, step: 5, start: 200, unit: mm }
objective: { name: cost, formula: '2.5 * mass + 4 * bore', unit: € }
constraints:
  - { name: slenderness, formula: 'bore / wall', max: 60 }
  - { name: stress, max: 180, unit: MPa }
  - { name: drop, max: 50, unit: kPa }
programs:
  - command: [./pipe]
    templates: { pipe.inp: pipe.template }
    outputs:
      mass: { after: 'TOTAL MASS' }
      stress: { file: pipe.out, pattern: 'MISES\s+(\S+)' }
      drop: { file: pipe.out, after: 'PRESSURE DROP' }
      speed: { file: pipe.out, after: SPEED }
options: { maxEvaluations: 30 }
