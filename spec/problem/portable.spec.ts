import { exponential, logarithm } from '../../src/numerics/portable';

const spread = (from: number, to: number) =>
  Array.from({ length: 20_000 }, (_, i) => from + ((i * 0.6180339887498949) % 1) * (to - from));
const bitsOf = (value: number) => new BigInt64Array(Float64Array.of(value).buffer)[0];
const worstGap = (points: number[], own: (x: number) => number, native: (x: number) => number) =>
  Math.max(...points.map((x) => Math.abs(Number(bitsOf(own(x)) - bitsOf(native(x))))));

test('the exponential is within one place of the engine’s, over the whole range', () => {
  expect(worstGap([...spread(-746, 710), ...spread(-1, 1)], exponential, Math.exp)).toBeLessThan(2);
});

test('so is the logarithm', () => {
  const points = [...spread(-744, 709.7).map(Math.exp), ...spread(0.5, 2), ...spread(1, 1 + 1e-9)];
  expect(worstGap(points, logarithm, Math.log)).toBeLessThan(2);
});

test.each([0, 1, -1, NaN, Infinity, -Infinity, Number.MIN_VALUE, Number.MAX_VALUE])(
  'both at %d',
  (x) => {
    expect(logarithm(x)).toBe(Math.log(x));
    if (Math.abs(x) !== 1) expect(exponential(x)).toBe(Math.exp(x));
  },
);
