# filter.yaml
variables:
  - { name: R1, min: 1e3, max: 1e5, scale: log, start: 1e4, unit: Ω }
  - { name: R2, min: 1e3, max: 1e5, scale: log, start: 1e4, unit: Ω }
  - { name: C1, min: 1e-9, max: 1e-7, scale: log, start: 1e-8, unit: F }
  - { name: C2, min: 1e-9, max: 1e-7, scale: log, start: 4.7e-9, unit: F }
objective: { name: stopband, unit: dB }
constraints:
  - { name: passband, min: -1, unit: dB }
  - { name: peak, max: 0.5, unit: dB }
  - { name: spread, formula: 'C1 / C2', max: 10 }
programs:
  - command: [ngspice, -b, filter.cir]
    templates: { filter.cir: filter.template }
    outputs:
      stopband: { after: stopband }
      passband: { after: passband }
      peak: { after: peak }
      phase: { after: phase }
keep: [best, failed]
options: { maxEvaluations: 50 }
