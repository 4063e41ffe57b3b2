// Code that uses the other forms. It is compiled, and never run.
import {
  answer,
  init,
  minimize,
  minimizeAsync,
  tune,
  type AnyProblem,
  type AnySpec,
  type Label,
  type Variable,
} from '../../../src';

const mixed = minimize(
  {
    variables: [
      { name: 'solvent', type: 'categorical', values: ['DMF', 'THF'], start: 'THF' },
      { name: 'heat', min: 1, max: 100, scale: 'log', unit: 'W' },
    ],
    linear: [{ coefficients: { heat: 1 }, max: 50 }],
    objective: (x, { values }) => values.solvent.length + values.heat + x[1],
  },
  { noise: true, schedule: 'rolling', known: [{ x: [0, 2], objective: 3 }] },
);
export const solvent: 'DMF' | 'THF' | undefined = mixed.values?.solvent;
mixed.values?.heat.toFixed();
// @ts-expect-error A label is no number.
mixed.values?.solvent.toFixed();

const variables = [{ name: 'a', min: 0, max: 1, step: 0.1 }];
minimize({ variables, residuals: (x) => Float64Array.from(x) }).values?.a.toFixed();
minimize({
  variables,
  objectives: [{ value: (x) => x[0] }, { sense: 'maximize', value: (_, { values }) => values.a }],
});
minimize({
  variables,
  constraints: [{ name: 'g', max: 0 }],
  evaluate: ([a]) => ({ objective: a, constraints: { g: a }, outputs: { twice: 2 * a } }),
});
minimizeAsync({
  variables,
  residuals: async (x, { signal, values }) => [x[0], values.a, +signal.aborted],
}).then(({ values }) => values?.a.toFixed());
// @ts-expect-error Nothing says what to minimize.
minimize({ variables });
// @ts-expect-error Only minimizeAsync waits.
minimize({ variables, residuals: async () => [1] });

const fit: AnyProblem<Variable> = { variables, residuals: (_, { values }) => [values.a] };
minimize(fit).values?.a.toFixed();
minimizeAsync(fit);
tune(fit);
answer(fit, init(fit).requests[0]);

const any: AnyProblem = {
  variables: [{ type: 'categorical', values: [true, 2] }],
  objective: () => 0,
};
export const label: Label | undefined = minimize(any).values?.x1;
minimizeAsync(any);
answer(any, init(any).requests[0]);

const spec: AnySpec = { variables, objectives: [{ name: 'cost' }, { sense: 'maximize' }] };
init(spec);
minimizeAsync(spec);
init({ variables, residuals: true, linear: [{ coefficients: [1], min: 0.2 }] });
