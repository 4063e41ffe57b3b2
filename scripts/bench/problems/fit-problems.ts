// Curves with known parameters, and data drawn round them.
import type { AnyProblem } from '../../../src';
import { normals, seedRandom } from '../../../src/numerics/random';

export interface Curve {
  truth: number[];
  start: number[];
  at: number[];
  /** The standard deviation of a reading. */
  sigma: number;
  model(parameters: readonly number[], t: number): number;
}

const spaced = (count: number, from: number, to: number): number[] =>
  Array.from({ length: count }, (_, i) => from + ((to - from) * i) / (count - 1));

export const CURVES: Record<string, Curve> = {
  decay: {
    truth: [5, 0.7, 1],
    start: [3, 0.3, 0.5],
    at: spaced(40, 0, 8),
    sigma: 0.1,
    model: ([a, k, floor], t) => a * Math.exp(-k * t) + floor,
  },
  saturation: {
    truth: [2e-6, 3e-4],
    start: [1e-6, 1e-3],
    at: spaced(25, 5e-5, 2e-3),
    sigma: 5e-8,
    model: ([most, half], s) => (most * s) / (half + s),
  },
  peak: {
    truth: [80, 532.4, 1.5, 10],
    start: [50, 532, 2.5, 5],
    at: spaced(60, 525, 540),
    sigma: 3,
    model: ([a, centre, width, floor], t) => floor + a / (1 + ((t - centre) / width) ** 2),
  },
  arrhenius: {
    truth: [4e6, 6000],
    start: [1e6, 5500],
    at: spaced(30, 330, 400),
    sigma: 0.004,
    model: ([a, activation], kelvin) => a * Math.exp(-activation / kelvin),
  },
  drift: {
    truth: [-31999.5, 2e-5],
    start: [0, 0],
    at: spaced(30, 1.6e9, 1.6e9 + 900),
    sigma: 1e-3,
    model: ([offset, rate], seconds) => offset + rate * seconds,
  },
};

/** A fit of one draw of the data, with parameters named p0, p1 and so on. */
export function fitTo(curve: Curve, seed: number): AnyProblem {
  const { truth, start, at, sigma, model } = curve;
  const data = normals({ random: seedRandom(seed) }, at.length).map(
    (draw, i) => model(truth, at[i]) + sigma * draw,
  );
  return {
    variables: start.map((value, i) => ({ name: `p${i}`, start: value })),
    residuals: (x: readonly number[]) => at.map((t, i) => model(x, t) - data[i]),
  };
}
