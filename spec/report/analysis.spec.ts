import fc from 'fast-check';
import { Front, nonDominated } from '../../src/report/analysis/front';
import { importanceOf } from '../../src/report/analysis/importance';
import { scatter } from '../../src/report/analysis/sampling';
import { slopesOf } from '../../src/report/analysis/slopes';
import { axisOf, shareAlong } from '../../src/report/charts/axis';

const points = (count: number, size: number) =>
  Array.from({ length: count }, (_, k) =>
    Array.from({ length: size }, (_, i) => scatter(k * size + i)),
  );

describe('the front', () => {
  const byPairs = (all: number[][]) =>
    all.filter((b) => !all.some((a) => a.every((v, k) => v <= b[k]) && a.some((v, k) => v < b[k])));

  test('is what comparing every pair gives, ties included', () => {
    const costs = fc.array(fc.integer({ min: -3, max: 3 }), { minLength: 3, maxLength: 3 });
    fc.assert(
      fc.property(fc.array(costs, { size: 'medium' }), (all) => {
        expect(nonDominated(all, (each) => each)).toEqual(byPairs(all));
      }),
      { seed: 1 },
    );
  });

  test('of a long stream loses nothing', () => {
    const all = points(2500, 3);
    const front = new Front<number[]>((each) => each);
    all.forEach((each) => front.add(each));
    expect(front.items()).toEqual(byPairs(all));
  });
});

describe('which variables matter', () => {
  const of = (places: number[][], f: (x: number[], k: number) => number) =>
    importanceOf(
      places.map((place, k) => ({ place, value: f(place, k) })),
      places[0].map(() => false),
    );

  test('a bowl, which has no trend, is ranked by its depths', () => {
    const found = of(points(100, 4), ([a, , c]) => 2 * (a - 0.5) ** 2 + 4 * (c - 0.5) ** 2)!;
    expect(found.shares[2]).toBeGreaterThan(found.shares[0]);
    expect(found.shares[1] + found.shares[3]).toBeLessThan(0.1);
    expect(found.explained).toBeGreaterThan(0.7);
  });

  test('noise is not trusted, even with a heap of near copies of the best', () => {
    const heap = points(300, 3).map((x) => x.map((at) => 0.5 + 1e-4 * at));
    const found = of([...points(60, 3), ...heap], (_, k) => (k < 60 ? scatter(9000 + k) : 0));
    expect(found!.explained).toBeLessThan(0.2);
  });

  test('a few points, or a constant, tell nothing', () => {
    expect([of(points(9, 3), ([a]) => a), of(points(50, 3), () => 1)]).toEqual([null, null]);
  });
});

describe('what a limit costs', () => {
  // a² + b² with a + b ≥ 2 is least at (1, 1), and falls by 2 for each unit that the 2 is lowered.
  const around = (place: (u: number[]) => number[], noise = 0) =>
    points(40, 3).map((u) => {
      const [a, b] = place(u);
      const rise = (1 + a) ** 2 + (1 + b) ** 2 - 2 + noise * (u[2] - 0.5);
      return { offset: [a, b], slacks: [a + b], rise };
    });
  const inside = ([s, t]: number[]) => [0.1 * s + 0.2 * (t - 0.5), 0.1 * s - 0.2 * (t - 0.5)];

  test('is the multiplier', () => {
    expect(slopesOf(around(inside), [false])[0]).toBeCloseTo(2, 1);
  });

  test('is not told from points that never leave the limit, or through loud noise', () => {
    const along = around(([, t]) => [0.2 * t, -0.2 * t]);
    expect([slopesOf(along, [false]), slopesOf(around(inside, 5), [false])]).toEqual([
      [null],
      [null],
    ]);
  });
});

test('an axis holds any values, with a few distinct ticks', () => {
  const value = fc.double({ min: -1e300, max: 1e300, noNaN: true });
  fc.assert(
    fc.property(fc.array(value, { minLength: 1 }), fc.boolean(), (values, isPositive) => {
      const given = isPositive ? values.map(Math.abs) : values;
      const axis = axisOf({ name: '', of: () => 0 }, given);
      const { ticks, tickFormat } = axis.scale;
      for (const each of given) expect(Math.abs(shareAlong(axis, each) - 0.5)).toBeLessThan(0.51);
      expect(new Set(ticks.map((tick) => tickFormat(tick))).size).toBe(ticks.length);
      expect(ticks.length).toBeLessThan(10);
    }),
    { seed: 1, numRuns: 400 },
  );
});
