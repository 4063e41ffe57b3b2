// Trade-offs with known fronts: concave, broken, constrained, badly scaled and three-way. They follow
// Zitzler, Deb and Thiele (ZDT), Deb and co-authors (DTLZ), Fonseca and Fleming, and Tanaka, with the
// optima moved off the bounds and off the middle.
import type { Vector } from '../../../src/numerics/algebra/vector';

export interface TradeOff {
  variables: { min: number; max: number }[];
  objectives: ((x: Vector) => number)[];
  /** Each must be at most 0. */
  constraints?: ((x: Vector) => number)[];
  /** Designs that cover the front, from a grid of shares: `dimensions` of them for each design. */
  design(shares: Vector): number[];
  dimensions: number;
}

const { cos, sin, sqrt, exp, atan2, PI } = Math;
const cube = (size: number, min = 0, max = 1): TradeOff['variables'] =>
  Array.from({ length: size }, () => ({ min, max }));
const OPTIMUM = [0.27, 0.64, 0.81, 0.38, 0.16, 0.72];
const off = (x: Vector, from: number): number =>
  x.slice(from).reduce((sum, value, i) => sum + (value - OPTIMUM[i]) ** 2, 0);

function twoWay(size: number, shape: (first: number, g: number) => number): TradeOff {
  const second = (x: Vector): number => (1 + 9 * off(x, 1)) * shape(x[0], 1 + 9 * off(x, 1));
  return {
    variables: cube(size),
    objectives: [(x) => x[0], second],
    design: ([t]) => [t, ...OPTIMUM.slice(0, size - 1)],
    dimensions: 1,
  };
}

const bell =
  (centre: number) =>
  (x: Vector): number =>
    1 - exp(-x.reduce((sum, value) => sum + (value - centre) ** 2, 0));
const wavy = (angle: number): number => 1 + 0.1 * cos(16 * angle);
const threeWay = {
  variables: cube(5),
  design: (shares: Vector) => [...shares, ...OPTIMUM.slice(0, 3)],
  dimensions: 2,
};

export const tradeOffs: Record<string, TradeOff> = {
  concave: twoWay(6, (f, g) => 1 - (f / g) ** 2),
  broken: twoWay(5, (f, g) => 1 - sqrt(f / g) - (f / g) * sin(10 * PI * f)),
  'unequal sizes': twoWay(4, (f, g) => 1e9 * (3 - (f / g) ** 0.25)),
  bells: {
    variables: cube(3, -2, 3),
    objectives: [bell(0.577), bell(-0.577)],
    design: ([t]) => Array<number>(3).fill(0.577 * (2 * t - 1)),
    dimensions: 1,
  },
  'wavy limit': {
    variables: cube(2, 0, PI),
    objectives: [([a]) => a, ([, b]) => b],
    constraints: [
      ([a, b]) => wavy(atan2(a, b)) - a * a - b * b,
      ([a, b]) => (a - 0.5) ** 2 + (b - 0.5) ** 2 - 0.5,
    ],
    design: ([t]) =>
      [sin, cos].map((part) => 1.000001 * sqrt(wavy((t * PI) / 2)) * part((t * PI) / 2)),
    dimensions: 1,
  },
  plane: {
    ...threeWay,
    objectives: [
      (x: Vector) => x[0] * x[1],
      (x: Vector) => x[0] * (1 - x[1]),
      (x: Vector) => 1 - x[0],
    ].map((part) => (x) => (1 + 3 * off(x, 2)) * part(x)),
  },
  patches: {
    ...threeWay,
    objectives: [
      (x) => x[0],
      (x) => x[1],
      (x) => 6 + 9 * off(x, 2) - x[0] * (1 + sin(3 * PI * x[0])) - x[1] * (1 + sin(3 * PI * x[1])),
    ],
  },
};
