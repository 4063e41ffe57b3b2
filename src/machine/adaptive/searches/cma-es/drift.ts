// How the redrawn complex learns its size and shape. The rules and their rates are those of
// Hansen's covariance matrix adaptation, applied to the metric instead of to its inverse.
import { exponential, logarithm } from '../../../../numerics/portable';
import { gradientFromBall, isDiagonal, toBall } from '../../../../numerics/algebra/shape';
import { addOuter, scaledTriangle } from '../../../../numerics/algebra/triangle';
import { addScaled, dot, norm, scaled, zeros } from '../../../../numerics/algebra/vector';
import type { Setting } from '../../../trial';
import { pointAt } from '../../local/frame';
import { adoptMetric } from '../../local/site';
import type { Redraw } from './state';

/** Weights by rank: positive and summing to 1 in the better half, negative in the worse. */
function rankWeights(count: number): number[] {
  const raw = Array.from({ length: count }, (_, rank) => logarithm((count + 1) / 2 / (rank + 1)));
  const total = (sign: number): number =>
    raw.reduce((sum, weight) => sum + Math.max(0, sign * weight), 0);
  const [better, worse] = [total(1), total(-1)];
  return raw.map((weight) => weight / (weight > 0 ? better : worse));
}

/**
 * Learns from one complex. `ranked` holds its vertices' offsets from the mean, best first, in
 * units of the spread along one axis. Returns the factor for the radius.
 */
export function drift(
  setting: Setting,
  search: Redraw,
  ranked: number[][],
  spread: number,
): number {
  const { shape } = search;
  const n = search.sizePath.length;
  const weights = rankWeights(ranked.length);
  const better = weights.filter((weight) => weight > 0);
  const mass = 1 / dot(better, better);
  const speedUp = isDiagonal(shape) ? (n + 2) / 3 : 1;
  const sizeRate = (mass + 2) / (n + mass + 3);
  const pathRate = (4 + mass / n) / (n + 4 + (2 * mass) / n);
  const rankOne = (speedUp * 2) / ((n + 1.3) * (n + 1.3) + mass);
  const rankMany = Math.min(
    0.5,
    (speedUp * 2 * (mass - 1.75 + 1 / mass)) / ((n + 2) * (n + 2) + mass),
  );

  const shift = zeros(n);
  better.forEach((weight, rank) => addScaled(shift, ranked[rank], weight));
  const blend = (path: number[], step: number[], rate: number): number[] =>
    addScaled(scaled(path, 1 - rate), step, Math.sqrt(rate * (2 - rate) * mass));
  const sizePath = blend(search.sizePath, toBall(shape, shift), sizeRate);
  const pathRatio = norm(sizePath) / (Math.sqrt(n) * (1 - 1 / (4 * n) + 1 / (21 * n * n)));
  const isSteady = pathRatio < 1.4 + 2 / (n + 1);
  const shapePath = blend(search.shapePath, isSteady ? shift : zeros(n), pathRate);

  const metric = scaledTriangle(shape.metric, 1);
  const stretch = (offset: number[], rate: number): void => {
    const ball = toBall(shape, offset);
    const square = dot(ball, ball);
    const factor = rate > 0 ? -rate / (1 + rate * square) : (-rate * n) / (square || 1);
    addOuter(metric, gradientFromBall(shape, ball), factor);
  };
  stretch(shapePath, rankOne);
  const against = Math.min(1 + rankOne / rankMany, 2);
  weights.forEach((weight, rank) =>
    stretch(ranked[rank], rankMany * weight * (weight < 0 ? against : 1)),
  );
  const decay = 1 - rankOne - rankMany * (1 - against);
  search.mean = pointAt(setting, search.frame, scaled(shift, spread), search.mean);
  const shrinkage = adoptMetric(search, scaledTriangle(metric, 1 / decay));

  const damping = 1 + sizeRate + 2 * Math.max(0, Math.sqrt((mass - 1) / (n + 1)) - 1);
  search.sizePath = scaled(sizePath, 1);
  search.shapePath = scaled(shapePath, shrinkage);
  return exponential(Math.min(1, (sizeRate / damping) * (pathRatio - 1))) / shrinkage;
}
