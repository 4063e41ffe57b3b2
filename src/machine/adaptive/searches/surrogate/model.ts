// A Gaussian process on some spots, fitted within a bounded time.
import { fitKernel, kernelOf, type Family } from '../../../../numerics/gaussian-process/fit';
import { posteriorOf, type Data } from '../../../../numerics/gaussian-process/posterior';
import type { Posterior } from '../../../../numerics/gaussian-process/posterior';
import type { Vector } from '../../../../numerics/algebra/vector';
import { clamp } from '../../../../problem/variables/domain';
import type { Space } from './space';

export interface Model {
  family: Family;
  data: Data;
  posterior: Posterior;
  /** The kernel's parameters, from which the next fit goes on. */
  logs: number[];
}

/** The multiplications that one fit may spend, roughly. */
const EFFORT = 3e7;

/** `noise` is the variance of a reading, or null to fit it. */
export function fitModel(
  { ordered, categories }: Space,
  data: Data,
  noise: number | null,
  earlier: Vector | null,
): Model {
  const family = { ordered: ordered.length, categories: categories.length, noise };
  const size = data.points.length;
  const cost = size * size * (size / 2 + 40 + 2 * (family.ordered + family.categories));
  const turns = earlier ? clamp(EFFORT / 4 / cost, 3, 10) : clamp(EFFORT / cost, 12, 40);
  const logs = fitKernel(family, data, earlier, turns);
  return { family, data, posterior: posteriorOf(kernelOf(family, logs), data), logs };
}
