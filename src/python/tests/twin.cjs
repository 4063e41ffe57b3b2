// Runs the cases of test_same_run.py in JavaScript, and prints every call and the result.
const { minimize } = require('../../../dist/src');

const variables = ['a', 'b'].map((name) => ({ name, min: -2, max: 3 }));
const valley = ([a, b]) => 10 * (b - a * a) * (b - a * a) + (2 - a) * (2 - a);
let calls;
const noted = (name, fun) => (x) => (calls.push([name, ...x]), fun(x));
const objective = noted('objective', valley);
const reach = { name: 'reach', max: 1 };
const constraints = [{ ...reach, value: noted('reach', ([a, b]) => a + b) }];

const problems = {
  plain: { objective },
  constrained: { objective, constraints },
  failing: { objective: noted('objective', (x) => (x[0] > 1.5 ? NaN : valley(x))), constraints },
  combined: {
    evaluate: (x) => ({ objective: objective(x), constraints: [x[0] + x[1]] }),
    constraints: [reach],
  },
  fit: { residuals: noted('objective', ([a, b]) => [3 * (b - a * a), 2 - a, b - 1]) },
  front: {
    objectives: [
      { name: 'cost', value: objective },
      { name: 'gain', sense: 'maximize', value: ([a, b]) => a - b },
    ],
  },
};

const runs = JSON.parse(process.argv[2]).map(([name, options]) => {
  calls = [];
  const { x, f, status, counters } = minimize({ variables, ...problems[name] }, options);
  return { calls, x, f, status, counters };
});
process.stdout.write(JSON.stringify(runs));
