// Values as sums of a few effects each, by weighted ridge regression.
import { addScaled, dot, scaled, zeros, type Vector } from '../algebra/vector';

export interface Sum {
  /** The indices of the effects that add up to `value`. */
  terms: Vector;
  value: number;
  weight: number;
}

const RIDGE = 1e-4;
const MOST_TURNS = 40;

/** The weight of the sums that each effect is a term of. */
export function evidenceOf(sums: readonly Sum[], count: number): number[] {
  const evidence = zeros(count);
  for (const { terms, weight } of sums) for (const k of terms) evidence[k] += weight;
  return evidence;
}

/** The effects, by conjugate gradients, which make use of how few terms a sum has. */
export function fitEffects(sums: readonly Sum[], count: number): number[] {
  const effects = zeros(count);
  const residual = zeros(count);
  for (const { terms, value, weight } of sums) for (const k of terms) residual[k] += weight * value;
  let direction = residual.slice();
  let square = dot(residual, residual);
  const enough = 1e-12 * square;
  for (let turn = 0; turn < MOST_TURNS && square > enough; turn++) {
    const image = scaled(direction, RIDGE);
    for (const { terms, weight } of sums) {
      let sum = 0;
      for (let t = 0; t < terms.length; t++) sum += direction[terms[t]];
      for (let t = 0; t < terms.length; t++) image[terms[t]] += weight * sum;
    }
    const length = square / dot(direction, image);
    addScaled(effects, direction, length);
    addScaled(residual, image, -length);
    const next = dot(residual, residual);
    direction = addScaled(residual.slice(), direction, next / square);
    square = next;
  }
  return effects;
}
