# yaml-language-server: $schema=../../problem.schema.json
variables:
  - { name: diameter, min: 1, max: 20, start: 10 }
  - { name: height, min: 1, max: 20, start: 10 }
constraints:
  - { name: volume, min: 200 }
programs:
  - { command: [python3, volume.py, '{diameter}', '{height}'], outputs: [volume] }
  - { command: [python3, cost.py], outputs: [objective], timeout: 600 }
options: { maxEvaluations: 60 }
