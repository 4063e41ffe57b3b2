// Problems in exact arithmetic, so that every engine computes the same values.
// The stored runs in spec/fixtures are runs of these: add problems, but never change one.
import type { AnyProblem, Problem, StudyOptions, Trial } from '../../src';

export const exactProblems: Record<string, Problem> = {
  /** Every kind of variable, a constraint, and regions that fail. */
  bracket: {
    variables: [
      { name: 'a', min: -2, max: 3, start: 1 },
      { name: 'b', min: -2, start: 1 },
      { name: 'bolts', type: 'integer', min: 0, max: 9, start: 1 },
      { name: 'gauge', type: 'discrete', values: [0.5, 1, 1.6, 2.5], start: 0.5 },
    ],
    objective: ([a, b, bolts, gauge]) => {
      if (a < -0.5) throw new Error('no mesh');
      const [valley, slip] = [b - a * a, bolts - 4 * a];
      if (a > 1.9) return NaN;
      if (b > 3.5) return Infinity;
      return 100 * valley * valley + (a - 2) * (a - 2) + slip * slip + gauge + 2 / gauge;
    },
    constraints: [{ name: 'reach', value: ([a, b]) => a + b, max: 3 }],
  },
  /** Kinks, moving bounds and a moving limit, to be maximized. */
  wedge: {
    sense: 'maximize',
    variables: [0.5, 0.5, 0.5].map((start) => ({ min: 0, max: 4, start })),
    objective: ([x, y, z]) => 9 - Math.abs(x - 3) - 3 * Math.abs(y - x / 2) - Math.abs(z - y),
    constraints: [{ value: ([x, y, z]) => ({ value: z, max: 5 - x - y / 2 }) }],
    bounds: ([x]) => ({ min: [0, 0, 0], max: [4, 1 + x, 4] }),
  },
};

const recipeWith = (solvents: string[], hottest: number): AnyProblem => ({
  variables: [
    { name: 'heat', min: 20, max: hottest },
    { name: 'dose', min: 0.1, max: 10, scale: 'log' },
    { name: 'solvent', type: 'categorical', values: solvents },
  ],
  objective: ([heat, dose, solvent]) =>
    ((heat - 95) * (heat - 95)) / 100 + dose + 2 / dose + solvents[solvent].length,
  constraints: [{ name: 'load', value: ([heat, dose]) => heat * dose, max: 120 }],
});

/** A problem as its run begins, and as that is revised. */
export const recipe = {
  first: recipeWith(['water', 'DMF', 'toluene'], 80),
  revised: recipeWith(['DMF', 'hexane', 'water'], 120),
};

const coolingProblem: NonNullable<StudyOptions['problem']> = {
  variables: [
    { name: 'cooler', type: 'categorical', values: ['fins', 'fan'], properties: { price: [9, 4] } },
    { name: 'rpm', min: 500, max: 3000, step: 100, when: { cooler: ['fan'] } },
    { name: 'pipes', type: 'integer', min: 1, start: 4 },
  ],
  objectives: [{ name: 'heat' }, { name: 'cost' }],
  constraints: [{ name: 'hum', max: 30 }],
};

/** A study by hand. */
export const cooling = {
  problem: coolingProblem,
  formulas: { cost: 'cooler.price + pipes' },
  measure: ({ rpm, pipes }: Trial['values']): Record<string, number> => ({
    heat: 40 + 60 / Number(pipes) - Number(rpm) / 200,
    hum: Number(rpm) / 80,
  }),
};
