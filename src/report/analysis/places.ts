import type { VariableColumn } from '../columns';
import type { Row } from '../../study';

/**
 * Gives a point's place with each variable running from 0 to 1 over the range that these rows
 * cover, on its own scale. A category stays its index.
 */
export function placesOf(
  variables: readonly VariableColumn[],
  rows: readonly Row[],
): (row: Row) => number[] {
  const scales = variables.map(({ labels, isLog }, i) => {
    if (labels) return (index: number): number => index;
    const warp = isLog ? Math.log : (value: number): number => value / 2;
    const values = rows.map(({ x }) => warp(x[i]));
    const [low, high] = [Math.min(...values), Math.max(...values)];
    return (value: number): number => (warp(value) - low) / (high - low || 1);
  });
  return ({ x }) => scales.map((scale, i) => scale(x[i]));
}
