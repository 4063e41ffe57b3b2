import fc from 'fast-check';
import { minimize } from '../../src';
import { isFeasible } from '../../scripts/bench/measure';
import { build, recipes, searching } from '../support/generated';
import { box, squares } from '../support/loop';

type Point = readonly number[];
const beats = (a: Point, b: Point) => a.every((v, k) => v <= b[k]) && a.some((v, k) => v < b[k]);
const objectivesOf = (...values: ((x: Point) => number)[]) => values.map((value) => ({ value }));

test('the front is exactly the feasible points that no evaluated point beats', () =>
  fc.assert(
    fc.property(recipes, fc.integer({ min: 1, max: 4 }), fc.boolean(), (recipe, more, rolls) => {
      const { problem, options } = build({ ...recipe, maxEvaluations: recipe.maxEvaluations >> 2 });
      const { objective, sense, ...rest } = problem;
      const others = Array.from(
        { length: more },
        (_, k) => (x: Point) => (k % 2 ? 1 : -1) * x[(k >> 1) % x.length],
      );
      const scoresAt = (x: Point) => [
        objective(x) * (sense === 'maximize' ? -1 : 1),
        ...others.map((other) => other(x)),
      ];
      const seen: Point[] = [];
      const first = (x: Point) => {
        const value = objective(x);
        if (Number.isFinite(value)) seen.push([...x]);
        return value;
      };
      const { front, x } = minimize(
        { ...rest, objectives: [{ sense, value: first }, ...objectivesOf(...others)] },
        { ...options, strategy: 'adaptive', schedule: rolls ? 'rolling' : 'rounds' },
      );
      expect(seen.filter((point) => !isFeasible(problem, point))).toEqual([]);
      const scores = seen.map(scoresAt);
      const unbeaten = scores.filter((own) => !scores.some((other) => beats(other, own)));
      expect(front!.map((member) => String(scoresAt(member.x))).sort()).toEqual(
        [...new Set(unbeaten.map(String))].sort(),
      );
      expect(front!.map((member) => member.objectives[0])).toEqual(
        front!.map((member) => objective(member.x) + 0),
      );
      if (x !== null) expect(front!.map((member) => member.x)).toContainEqual(x);
    }),
    searching(20),
  ));

test('a concave front of very unlike objectives is covered from end to end', () => {
  const off = (x: Point) => 1 + squares(x.slice(1), 0.3);
  const { front, x } = minimize(
    {
      variables: box(3, 0, 1),
      objectives: objectivesOf(
        (x) => 1e-9 * off(x) * Math.sin((Math.PI / 2) * x[0]),
        (x) => 1e9 * off(x) * Math.cos((Math.PI / 2) * x[0]),
      ),
    },
    { maxEvaluations: 120 },
  );
  const places = front!.filter((member) => off(member.x) < 1.01).map((member) => member.x[0]);
  const gaps = [...places, 1].map((place, i) => place - (places[i - 1] ?? 0));
  expect(Math.max(...gaps)).toBeLessThan(0.15);
  expect(front!.map((member) => member.x)).toContainEqual(x);
});

test('the balanced choice is nearest to the ideal, in ranges, whatever the senses', () => {
  const { x, status } = minimize({
    variables: box(1, 0, 2),
    objectives: [
      { value: ([a]: Point) => 1e6 * a * a },
      { sense: 'maximize', value: ([a]: Point) => -((a - 2) ** 2) },
    ],
  });
  expect([status, x]).toEqual(['converged', [expect.closeTo(1, 1)]]);
});

test('each category that has a part of the front is found', () => {
  const [weight, cost] = [
    [3, 1, 3.5, 2],
    [1, 3, 3.5, 1.6],
  ];
  const { front } = minimize(
    {
      variables: [
        { name: 'metal', type: 'categorical', values: ['steel', 'titanium', 'brass', 'alloy'] },
        { name: 'wall', min: 0, max: 1 },
      ],
      objectives: objectivesOf(
        ([m, wall]) => weight[m] + wall / 2,
        ([m, wall]) => cost[m] + (1 - wall) / 2,
      ),
    },
    { maxEvaluations: 80 },
  );
  expect(new Set(front!.map(({ values }) => values.metal))).toEqual(
    new Set(['titanium', 'alloy', 'steel']),
  );
});

test('of 100,000 points that all trade off, a bounded and even front is kept', () => {
  const known = Array.from({ length: 100_000 }, (_, i) => (i * Math.SQRT2) % 1).map((a) => ({
    x: [a],
    objectives: [a, 1 - a],
  }));
  const problem = {
    variables: box(1, 0, 1),
    objectives: objectivesOf(
      ([a]) => a,
      ([a]) => 1 - a,
    ),
  };
  const { front, state } = minimize(problem, { known, maxEvaluations: 5 });
  expect(front!.length).toBeLessThanOrEqual(500);
  expect(Math.max(...front!.map(({ x }, i) => x[0] - (front![i - 1]?.x[0] ?? 0)))).toBeLessThan(
    0.02,
  );
  expect(JSON.stringify(state).length).toBeLessThan(1e6);
});
