# beam.yaml
variables:
  - { name: width, min: 10, max: 60, start: 40, unit: mm }
  - { name: height, min: 20, max: 80, start: 70, unit: mm }
objective: { name: mass, formula: '7.85e-3 * width * height', unit: kg }
constraints:
  - { name: stress, max: 120, unit: MPa }
  - { name: tip, min: -8, unit: mm }
programs:
  - command: [ccx, beam]
    templates: { beam.inp: beam.template }
    env: { OMP_NUM_THREADS: 1 }
    failIf: ['*ERROR']
    expect: ['Job finished']
    outputs:
      stress: { file: beam.dat, column: sxx, pick: max }
      tip: { file: beam.dat, column: vz }
options: { maxEvaluations: 30 }
