import {
  allowedWithin,
  isStepped,
  nearestAllowed,
  neighbourOf,
  outerBox,
  snap,
  startingPoint,
  valueAtIndex,
  valueCount,
} from '../../src/problem/variables/domain';
import { valuesOf } from '../../src/problem/variables/inputs';
import { indexOfLabel } from '../../src/problem/variables/labels';
import { breaksLinear } from '../../src/problem/linear';
import { checkSpec } from '../../src/problem/spec';

const checked = (...variables: object[]) => checkSpec({ variables }).variables;

test.each([
  [{ min: 0, max: 0.75, step: 0.1 }, [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7]],
  [{ min: -0.3, max: 0.3, step: 0.15 }, [-0.3, -0.15, 0, 0.15, 0.3]],
  [{ min: 1.05, max: 1.35, step: 0.1 }, [1.05, 1.15, 1.25, 1.35]],
  [{ min: 1e-30, max: 4e-30, step: 1e-30 }, [1e-30, 2e-30, 3e-30, 4e-30]],
  [{ min: 0, max: 3e25, step: 1e25 }, [0, 1e25, 2e25, 3e25]],
  [{ min: 0, max: 1, step: 1 / 3 }, [0, 1 / 3, 2 / 3, 1]],
  [{ min: 2, max: 2, step: 1 }, [2]],
  [{ type: 'integer', min: -7, max: 10, step: 5 }, [-7, -2, 3, 8]],
  [{ type: 'integer', min: 3, max: 5 }, [3, 4, 5]],
  [{ type: 'discrete', values: [4, 1, 2] }, [1, 2, 4]],
  [{ type: 'categorical', values: ['b', 7, false] }, [0, 1, 2]],
])('%j allows %j', (given, values) => {
  const [variable] = checked(given);
  const last = values.length - 1;
  expect(isStepped(variable)).toBe(true);
  expect(Array.from({ length: valueCount(variable) }, (_, k) => valueAtIndex(variable, k))).toEqual(
    values,
  );
  const box = outerBox([variable]);
  expect(box).toEqual({ min: [values[0]], max: [values[last]] });
  expect([-1e40, 1e40].flatMap((far) => snap([variable], box, [far]))).toEqual([
    values[0],
    values[last],
  ]);
  values.forEach((value, k) => {
    const next = values[Math.min(k + 1, last)];
    const between = (share: number) => value + share * (next - value);
    expect(neighbourOf(variable, value, 1)).toBe(next);
    expect(neighbourOf(variable, value, -1)).toBe(values[Math.max(k - 1, 0)]);
    expect(nearestAllowed(variable, between(0.4))).toBe(value);
    expect(allowedWithin(variable, value, between(0.1), next)).toBe(next);
    if (k < last) expect(allowedWithin(variable, value, between(0.1), between(0.9))).toBeNull();
  });
});

test('a step that divides the range reaches max, and never passes it', () => {
  for (let parts = 1; parts <= 200; parts++) {
    const [variable] = checked({ min: 0.1, max: 1.7, step: 1.6 / parts });
    expect(valueCount(variable)).toBe(parts + 1);
    expect(valueAtIndex(variable, parts)).toBeLessThanOrEqual(1.7);
  }
});

test('a fine grid is computed, not listed', () => {
  const [fine, smooth] = checked({ min: 0, max: 1e6, step: 1e-6 }, { min: 0, max: 1 });
  expect([valueCount(fine), valueCount(smooth)]).toEqual([1e12 + 1, Infinity]);
  expect(nearestAllowed(fine, 123456.7890123)).toBe(123456.789012);
});

test('the start is the geometric middle on a log scale, and an index for a category', () => {
  const variables = checked(
    { min: 1e-12, max: 1e-6, scale: 'log' },
    { type: 'integer', min: 1, max: 10_000, scale: 'log' },
    { type: 'discrete', values: [1, 10, 60, 100], scale: 'log' },
    { type: 'categorical', values: [5, 0, 1], start: 0 },
    { min: 0, max: 1, step: 0.1, start: 0.33 },
  );
  expect(startingPoint(variables, outerBox(variables))).toEqual([1e-9, 100, 10, 1, 0.3]);
});

test('a point by name has labels, under any name', () => {
  const variables = checked(
    { name: '__proto__', type: 'categorical', values: ['a', true] },
    { min: 0, max: 9 },
  );
  expect(JSON.stringify(valuesOf(variables, [1, 4]))).toBe('{"__proto__":true,"x2":4}');
});

test.each([
  ['DMF', 0],
  [' dmf ', 0],
  ['CO', 1],
  ['Co', 2],
  ['co', null],
  ['2.50', 3],
  [2.5, 3],
  ['TRUE', 4],
  ['e\u0301', 5],
  ['', null],
  ['1', null],
])('the typed label %j is index %j', (typed, index) => {
  expect(indexOfLabel({ values: ['DMF', 'CO', 'Co', 2.5, true, '\u00e9', 0] }, typed)).toBe(index);
});

test.each([1, 1e-9, 1e12])('a linear limit allows rounding and no more, at size %d', (size) => {
  const side = { min: 0, max: size };
  const spec = checkSpec({
    variables: [side, side],
    linear: [{ coefficients: [1, 1], equals: 0.3 * size }],
  });
  const breaks = (share: number) => breaksLinear(spec, [0.1 * size, share * size]);
  expect([0.2, 0.2 + 1e-14, 0.2 + 1e-11, 0.2 - 1e-11, NaN].map(breaks)).toEqual([
    false,
    false,
    true,
    true,
    true,
  ]);
});
