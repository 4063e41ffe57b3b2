import { minimize, minimizeAsync } from '../../src';

const variables = [{ name: 'a', min: -5, max: 5 }];
const options = { maxEvaluations: 40 };
const byName = (_, { values }) => (values.a - 1) ** 2;
const miss = ({ values }) => values.a - 1;

describe('where the problem does not say', () => {
  test.each([
    [
      'a flag of its own',
      (x, negate) => {
        const values = x.map((v) => (v - 1) ** 2);
        return negate ? -values[0] : values[0];
      },
    ],
    [
      'a weight that it passes on',
      (x, weight) => {
        const values = x.map((v) => (v - 1) ** 2);
        return [values[0], weight].reduce((a, b) => (b ? -a : a));
      },
    ],
    ['a pattern', byName],
    ['a member', (_, context) => (context.values.a - 1) ** 2],
    ['an optional member', ([a], context) => (context?.values ? (a - 1) ** 2 : 7)],
    ...[
      '(x, c) => { const v = (c || {}).values; return v ? (v.a - 1) ** 2 : 9; }',
      '(x, c) => { const { values = { a: 9 } } = c ?? {}; return (values.a - 1) ** 2; }',
      '(x, c) => { const d = c; try { return (d.values.a - 1) ** 2; } catch { return 1e9; } }',
      '(x /* (a) */, c) => (c && c.values ? (c.values.a - 1) ** 2 : 9)',
    ].map((text) => [text, new Function(`return ${text}`)()]),
    [
      'a later pattern',
      function (_, context) {
        const { values } = context;
        return (values.a - 1) ** 2;
      },
    ],
    [
      'a helper',
      (_, context) => {
        const values = [miss(context)];
        return values[0] ** 2;
      },
    ],
  ])('a function of either release runs, with %s', (_, objective) => {
    const { f, counters } = minimize({ variables, objective }, options);
    expect([f! < 1e-9 && f! >= 0, counters.failures]).toEqual([true, 0]);
  });
});

describe.each([minimize, minimizeAsync])('%p', (host: typeof minimizeAsync) => {
  test.each([
    ['bound', byName.bind(null)],
    ['wrapped', (...args) => byName(args[0], args[1])],
    ['spreading', (x, context) => byName(x, { ...context })],
  ])('context: true reaches a %s function', async (_, objective) => {
    expect((await host({ variables, context: true, objective }, options)).f).toBeLessThan(1e-9);
  });

  test('context: false reaches none, and a failure names the key', async () => {
    const seen: unknown[] = [];
    const value = (_, second) => (seen.push(second), 0);
    const problem = {
      variables,
      context: false,
      constraints: [{ max: 1, value }],
      objective: byName,
    };
    expect((await host(problem, { maxEvaluations: 1 })).message).toContain('context: true');
    expect(seen).toEqual([undefined]);
  });
});
