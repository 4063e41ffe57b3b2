// The kernel that is most probable given the data. With few points the prior decides.
import { exponential, logarithm } from '../portable';
import type { Vector } from '../algebra/vector';
import type { Kernel } from './kernel';
import { misfitOf, type Misfit } from './likelihood';
import type { Data } from './posterior';

/** What is known of a function before any data. Ordered coordinates have a range of about 1. */
export interface Family {
  ordered: number;
  categories: number;
  /** The variance of a reading, or null if it is to be fitted. */
  noise: number | null;
}

/** A normal prior on a parameter's logarithm. */
type Prior = [centre: number, deviation: number];

/** The usual sums of the ordered weights, of the categories' weights, and of their own effects. */
const ORDERED_WEIGHT = 12;
const CATEGORY_WEIGHT = 1.5;
const EFFECT = 0.3;
/** How far the logarithm of a weight usually strays. */
const ORDERED_DOUBT = 1.2;
const CATEGORY_DOUBT = 0.8;
/** The usual variances of what no smooth function explains, without noise and with it. */
const ROUGHNESS = 0.005;
const NOISE = 0.02;

function priorsOf({ ordered, categories, noise }: Family): Prior[] {
  const around = (usual: number, deviation: number): Prior => [logarithm(usual), deviation];
  // Distances grow with the number of coordinates, so each one's usual weight falls.
  const weight = around(ORDERED_WEIGHT / Math.max(2, ordered + categories), ORDERED_DOUBT);
  const category = around(CATEGORY_WEIGHT / Math.max(2, categories), CATEGORY_DOUBT);
  return [
    ...Array.from({ length: ordered }, () => weight),
    ...Array.from({ length: categories }, () => category),
    around(1, 1.2),
    around(EFFECT / Math.max(1, categories), 1),
    around(noise === 0 ? ROUGHNESS : 1e-4, 2.5),
    around(NOISE, 2),
  ];
}

/** How far the ordered weights may stray together, beside how far each may from the others. */
const TOGETHER = 1;

/** `logs` are the logarithms of the parameters, in the order of a misfit's gradient. */
export function kernelOf({ ordered, noise }: Family, logs: Vector): Kernel {
  const values = logs.map(exponential);
  const [signal, effect, roughness, fitted] = values.splice(-4);
  return { ordered, weights: values, signal, effect, roughness, noise: noise ?? fitted };
}

function improbability(family: Family, data: Data, priors: Prior[], logs: Vector): Misfit | null {
  const misfit = misfitOf(kernelOf(family, logs), data);
  if (misfit === null) return null;
  if (family.noise !== null) misfit.gradient[logs.length - 1] = 0;
  const scores = priors.map(([centre, deviation], k) => (logs[k] - centre) / deviation);
  const sum = scores.slice(0, family.ordered).reduce((total, score) => total + score, 0);
  const common = (TOGETHER * sum) / (1 + TOGETHER * family.ordered);
  scores.forEach((score, k) => {
    const own = k < family.ordered ? score - common : score;
    misfit.value += (score * own) / 2;
    misfit.gradient[k] += own / priors[k][1];
  });
  return misfit;
}

const WIDEST_LOG = 30;

/**
 * Improves on `earlier`, or else on the prior's centre. Each parameter moves against the sign of
 * its gradient, by a step that grows until the sign turns.
 */
export function fitKernel(
  family: Family,
  data: Data,
  earlier: Vector | null,
  turns: number,
): number[] {
  const priors = priorsOf(family);
  let logs = earlier?.length === priors.length ? earlier.slice() : priors.map(([centre]) => centre);
  const steps = logs.map((): number => (earlier ? 0.15 : 0.5));
  const signs = logs.map(() => 0);
  let best = { logs, value: Infinity };
  for (let turn = 0; turn < turns; turn++) {
    const misfit = improbability(family, data, priors, logs);
    if (misfit === null) break;
    if (misfit.value < best.value) best = { logs, value: misfit.value };
    if (misfit.gradient.every((slope, k) => Math.abs(slope) * steps[k] < 0.005)) break;
    logs = logs.map((value, k) => {
      const sign = Math.sign(misfit.gradient[k]) || 0;
      const agreement = sign * signs[k];
      steps[k] = Math.min(2, steps[k] * (agreement > 0 ? 1.4 : agreement < 0 ? 0.5 : 1));
      signs[k] = agreement < 0 ? 0 : sign;
      return Math.max(-WIDEST_LOG, Math.min(WIDEST_LOG, value - sign * steps[k])) + 0;
    });
  }
  return best.logs;
}

/** Steps from the fitted noise's logarithm. */
const NOISE_STEPS = [-1.5, -0.75, 0, 0.75, 1.5, 2.25, 3];

/** Kernels that differ from the fitted one in their noise, with chances that sum to 1. */
export function plausibleKernels(
  family: Family,
  data: Data,
  logs: Vector,
): { kernel: Kernel; chance: number }[] {
  const priors = priorsOf(family);
  const tried = (family.noise === null ? NOISE_STEPS : []).flatMap((step) => {
    const moved = logs.with(-1, logs[logs.length - 1] + step);
    const misfit = improbability(family, data, priors, moved);
    return misfit ? [{ kernel: kernelOf(family, moved), value: misfit.value }] : [];
  });
  if (tried.length === 0) return [{ kernel: kernelOf(family, logs), chance: 1 }];
  const least = Math.min(...tried.map(({ value }) => value));
  const odds = tried.map(({ value }) => exponential(least - value));
  const total = odds.reduce((sum, each) => sum + each);
  return tried.map(({ kernel }, k) => ({ kernel, chance: odds[k] / total }));
}
