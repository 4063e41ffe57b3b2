// Noisy studies on the unit cube whose truth is known: with limits that are active, and with trade-offs.
import type { AnyVariable } from '../../../src';

export type Formula = (x: readonly number[]) => number;

/** A true function, and the standard deviation of its readings. */
export type Gauge = [truth: Formula, deviation: number];

export interface NoisyStudy {
  variables: AnyVariable[];
  objectives: Gauge[];
  /** Each must be at most 0. */
  limits: Gauge[];
  calls: number;
  /** Whether one experiment gives everything. */
  isCombined?: boolean;
}

const cube = (size: number): AnyVariable[] =>
  Array.from({ length: size }, () => ({ min: 0, max: 1 }));
const squares = (x: readonly number[], centre: number): number =>
  x.reduce((sum, value) => sum + (value - centre) ** 2, 0);

const conversion: Formula = ([heat, time]) =>
  100 * (1 - Math.exp(-(0.3 + 3 * heat) * (0.2 + time)));
const solvent: AnyVariable = { type: 'categorical', values: ['A', 'B', 'C'] };

export const limited: Record<string, NoisyStudy> = {
  'Geometric mean': {
    variables: cube(2),
    objectives: [[([a, b]) => a + b, 0.01]],
    limits: [[([a, b]) => 0.6 - Math.sqrt(a * b), 0.05]],
    calls: 100,
  },
  'Yield and impurity': {
    variables: [...cube(2), solvent],
    objectives: [[(x) => -conversion(x) * [0.8, 1, 0.7][x[2]], 2]],
    limits: [[([heat, time, k]) => 0.4 * Math.exp(2.2 * heat) + 1.2 * time + 0.2 * k - 2.2, 0.15]],
    calls: 40,
    isCombined: true,
  },
  'Exact cost, in a ball': {
    variables: cube(4),
    objectives: [[([a, b, c, d]) => a + 2 * b + c + 0.5 * d, 0]],
    limits: [[(x) => squares(x, 0.6) - 0.25, 0.03]],
    calls: 60,
    isCombined: true,
  },
  'Two limits': {
    variables: cube(3),
    objectives: [[(x) => squares(x, 0.9), 0.02]],
    limits: [
      [([a, b]) => a + b * b - 0.8, 0.04],
      [([, b, c]) => Math.sin(b + c) + c - 1.3, 0.04],
    ],
    calls: 30,
  },
};

export const tradeOffs: Record<string, NoisyStudy> = {
  'Yield against an exact cost': {
    variables: [...cube(2), solvent],
    objectives: [
      [(x) => -conversion(x) * [0.8, 1, 0.7][x[2]], 3],
      [([heat, time, k]) => 10 + 30 * heat * heat + 20 * time + [0, 6, 3][k], 0],
    ],
    limits: [],
    calls: 40,
  },
  'A concave front': {
    variables: cube(3),
    objectives: [
      [(x) => 1 - Math.exp(-3 * squares(x, 0.25)), 0.03],
      [(x) => 1 - Math.exp(-3 * squares(x, 0.7)), 0.03],
    ],
    limits: [],
    calls: 50,
  },
  'Three objectives and a limit': {
    variables: cube(2),
    objectives: [
      [(x) => squares(x, 0.2), 0.02],
      [([a, b]) => (a - 0.9) ** 2 + (b - 0.3) ** 2, 0.02],
      [([a, b]) => (a - 0.4) ** 2 + (b - 0.9) ** 2, 0.02],
    ],
    limits: [[([a, b]) => a + b - 1.1, 0.04]],
    calls: 40,
    isCombined: true,
  },
};

export interface NoisyFit {
  curve(parameters: readonly number[], t: number): number;
  truth: number[];
  points: number;
  deviation: number;
}

export const curves: Record<string, NoisyFit> = {
  Decay: {
    curve: ([a, k, base], t) => a * Math.exp(-k * t) + base,
    truth: [5, 3, 1],
    points: 25,
    deviation: 0.1,
  },
  Saturation: {
    curve: ([top, half], t) => (top * t) / (half + t),
    truth: [2, 0.2],
    points: 15,
    deviation: 0.05,
  },
  Peak: {
    curve: ([height, centre, width, base], t) =>
      height * Math.exp(-(((t - centre) / width) ** 2)) + base,
    truth: [3, 0.45, 0.15, 0.5],
    points: 40,
    deviation: 0.15,
  },
};
