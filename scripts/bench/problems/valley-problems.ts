// Unimodal functions with high conditioning, by the formulas of COCO's BBOB functions 10 to 14
// (Hansen, Finck, Ros and Auger, 2009). The rotations and optima are drawn here, so they differ
// from COCO's instances.
import type { Problem } from '../../../src';
import { normals, seedRandom, uniforms, type RandomSource } from '../../../src/numerics/random';
import { Span } from '../../../src/numerics/algebra/span';
import { dot, type Vector } from '../../../src/numerics/algebra/vector';

type Turn = (z: Vector) => number[];

function rotation(dice: RandomSource, size: number): Turn {
  const span = new Span(size);
  const rows: Vector[] = [];
  while (!span.isFull) if (span.add(normals(dice, size), 0.01)) rows.push(span.newest);
  return (z) => rows.map((row) => dot(row, z));
}

/** Small ripples at every scale. */
function ripple(value: number): number {
  if (value === 0) return 0;
  const log = Math.log(Math.abs(value));
  const [a, b] = value > 0 ? [10, 7.9] : [5.5, 3.1];
  return Math.sign(value) * Math.exp(log + 0.049 * (Math.sin(a * log) + Math.sin(b * log)));
}

const share = (i: number, z: Vector): number => i / (z.length - 1);
const sum = (z: Vector, term: (value: number, i: number) => number): number =>
  z.reduce((total, value, i) => total + term(value, i), 0);
const skewed = (z: Vector): number[] =>
  z.map((value, i) => (value > 0 ? value ** (1 + 0.5 * share(i, z) * Math.sqrt(value)) : value));

const FORMULAS: Record<string, (z: Vector, turn: Turn) => number> = {
  ellipsoid: (z) => sum(z, (value, i) => 1e6 ** share(i, z) * ripple(value) ** 2),
  discus: (z) => sum(z, (value, i) => (i === 0 ? 1e6 : 1) * ripple(value) ** 2),
  'bent cigar': (z, turn) => sum(turn(skewed(z)), (value, i) => (i === 0 ? 1 : 1e6) * value ** 2),
  'sharp ridge': (z, turn) => {
    const [along, ...across] = turn(z.map((value, i) => 10 ** (share(i, z) / 2) * value));
    return along ** 2 + 100 * Math.hypot(...across);
  },
  'different powers': (z) =>
    Math.sqrt(sum(z, (value, i) => Math.abs(value) ** (2 + 4 * share(i, z)))),
};

export const VALLEYS = Object.keys(FORMULAS);

/** One instance, with its minimum value. */
export function valley(
  name: string,
  size: number,
  instance: number,
): { problem: Problem; best: number } {
  const dice = { random: seedRandom(1000 * size + instance) };
  const [level, ...optimum] = uniforms(dice, size + 1).map((draw) => 8 * draw - 4);
  const [first, second] = [rotation(dice, size), rotation(dice, size)];
  const best = Math.round(2500 * level) / 100;
  const objective = (x: Vector): number =>
    best + FORMULAS[name](first(x.map((value, i) => value - optimum[i])), second);
  return { problem: { variables: optimum.map(() => ({ min: -5, max: 5 })), objective }, best };
}

/** COCO's 51 targets, from 100 down to 1e-8 above the minimum. */
export const TARGETS = Array.from({ length: 51 }, (_, k) => 10 ** (2 - k / 5));
