import fc from 'fast-check';
import { exponential, logarithm } from '../../src/numerics/portable';
import { fitQuadratic, prepareDesign, valueAt } from '../../src/numerics/fits/quadratic-fit';
import { limitAt, solveProgram } from '../../src/numerics/steps/quadratic-program';
import { normals, seedRandom, uniform } from '../../src/numerics/random';
import { roundShape } from '../../src/numerics/algebra/shape';
import {
  addOuter,
  factorize,
  scaledTriangle,
  symmetricTimes,
  zeroTriangle,
} from '../../src/numerics/algebra/triangle';
import { trustStep } from '../../src/numerics/steps/trust-step';
import { addScaled, dot, norm } from '../../src/numerics/algebra/vector';
import { searching } from '../support/generated';

test('neighbouring seeds give unrelated first draws, and normal draws have unit variance', () => {
  const firsts = Array.from({ length: 400 }, (_, seed) => uniform({ random: seedRandom(seed) }));
  expect(firsts.filter((draw) => draw < 0.5).length).toBeGreaterThan(160);
  expect(firsts.filter((draw) => draw > 0.5).length).toBeGreaterThan(160);
  const draws = normals({ random: seedRandom(1) }, 20_000);
  expect(draws.reduce((a, b) => a + b) / draws.length).toBeCloseTo(0, 1);
  expect(dot(draws, draws) / draws.length).toBeCloseTo(1, 1);
});

test.each([1e-8, 0.3, 1, 7, 1e6])('the portable logarithm and exponential at %d', (x) => {
  expect(logarithm(x)).toBeCloseTo(Math.log(x), 5);
  expect(exponential(Math.log(x)) / x).toBeCloseTo(1, 3);
});

test('a quadratic program ends at a point that meets the conditions of optimality', () =>
  fc.assert(
    fc.property(fc.integer(), fc.integer({ min: 1, max: 7 }), fc.nat(12), (seed, size, limits) => {
      const source = { random: seedRandom(seed) };
      const curvature = zeroTriangle(size);
      for (let i = 0; i < size + 3; i++) addOuter(curvature, normals(source, size), 1);
      const factor = scaledTriangle(curvature, 1);
      factorize(factor);
      const gradient = normals(source, size).map((value) => 10 * value);
      const halfSpaces = Array.from({ length: limits }, () => ({
        normal: normals(source, size),
        least: -uniform(source),
      }));
      const region = { halfSpaces, lower: Array(size).fill(-1), upper: Array(size).fill(0.5) };
      const { point, bindings } = solveProgram(factor, gradient, region)!;
      const residual = addScaled(symmetricTimes(curvature, point), gradient, 1);
      const slack = (index: number) =>
        dot(limitAt(region, index).normal, point) - limitAt(region, index).least;
      for (const { index, multiplier } of bindings) {
        addScaled(residual, limitAt(region, index).normal, -multiplier);
        expect([multiplier > -1e-9, Math.abs(slack(index)) < 1e-8]).toEqual([true, true]);
      }
      expect(norm(residual)).toBeLessThan(1e-7);
      for (let index = 0; index < limits + 2 * size; index++)
        expect(slack(index)).toBeGreaterThan(-1e-8);
    }),
    searching(200),
  ));

test('a fit through enough points recovers a quadratic', () => {
  const source = { random: seedRandom(1) };
  const truth = { value: 0, gradient: [1, -2, 3], curvature: [[2], [1, -4], [0, 0.5, 6]] };
  const points = Array.from({ length: 12 }, () => normals(source, 3));
  const fitted = fitQuadratic(
    prepareDesign(points, points, roundShape(3), 1),
    0,
    points.map((z) => valueAt(truth, z)),
    null,
  )!;
  expect(valueAt(fitted, [0.3, 0.6, -0.9])).toBeCloseTo(valueAt(truth, [0.3, 0.6, -0.9]), 2);
});

test('a trust step follows a curved limit to its optimum', () => {
  const disc = { value: 1, gradient: [0, 0], curvature: [[-2], [0, -2]], room: 1 };
  const around = {
    limits: [{ ...disc, value: 0.36, gradient: [-1.6, 0] }],
    lower: [-9, -9],
    upper: [9, 9],
    shape: roundShape(2),
  };
  const { point } = trustStep(
    { value: 0, gradient: [-1, -1], curvature: zeroTriangle(2) },
    around,
    1,
  )!;
  expect(point[0] + 0.8).toBeCloseTo(Math.SQRT1_2, 1);
  expect(norm([point[0] + 0.8, point[1]])).toBeCloseTo(1, 3);
});
