// The study that one click loads. Its figures are made up.

export const EXAMPLE = {
  name: 'Coupling reaction.yaml',
  problem: `
objective: { name: yield, unit: '%', sense: maximize }
variables:
  - { name: solvent, type: categorical, values: [THF, DMF, toluene] }
  - { name: temp, min: 40, max: 100, step: 5, unit: °C }
  - { name: catalyst, min: 0.5, max: 10, step: 0.5, unit: mol% }
constraints:
  - { name: impurity, max: 2, unit: '%' }
  - { name: cost, formula: 4 * catalyst + 0.1 * temp, max: 40, unit: EUR }
combined: true
options: { maxEvaluations: 24, batch: 3, noise: true }
`,
  past: [
    'solvent\ttemp\tcatalyst\tyield\timpurity',
    'THF\t60\t1\t31.5\t0.4',
    'THF\t60\t5\t44.0\t0.9',
    'DMF\t80\t1\t52.3\t1.2',
    'DMF\t100\t0.5\t47.9\t2.6',
    'toluene\t80\t2\t38.2\t0.7',
    'DMF\t60\t2.5\t41.7\t0.8',
  ].join('\n'),
};
