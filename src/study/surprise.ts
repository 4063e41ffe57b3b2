// A result that is far from all the others may have lost its decimal point. It is recorded, with a word.
import type { Named } from '../formulas/formula-solver';
import type { Machine } from '../machine/state';
import { numbersIn, type Output } from '../problem/outputs';
import { reportsOf } from '../record/answers';
import { formatNumber } from '../text/format';
import type { Hint } from './desk';
import { namedIn, quantityOf } from './named';

const MOST_COMPARED = 30;
/** A slip of the decimal point is a factor of ten. Among values that differ little, half of that shows it. */
const SLIP = 5;

function isFarFrom(value: number, others: readonly number[]): boolean {
  if (others.length < 2) return false;
  const [low, high] = [Math.min(...others), Math.max(...others)];
  const [least, most] = [Math.abs(low), Math.abs(high)].sort((a, b) => a - b);
  const areAlike = low * high > 0 && most < 3 * least;
  if (areAlike) return Math.abs(value) > SLIP * most || value / Math.sign(low) < least / SLIP;
  return (
    others.length >= 4 && Math.max(low - value, value - high) > SLIP * (high - low) && high > low
  );
}

/** Call it before the values are recorded. */
export function surprises(state: Machine, id: number, values: Named, hint: Hint): string[] {
  const { spec, archive, trials } = state;
  const filed = archive.blocks.slice(-2).flatMap(({ entries }) => entries);
  const earlier = [...filed, ...trials]
    .slice(-MOST_COMPARED)
    .flatMap((outcome) => reportsOf(spec, outcome).map(([, each]) => namedIn(spec, each)));
  return [...values].flatMap(([name, value]) => {
    if (typeof value !== 'number') return [];
    const others = earlier.flatMap((each) =>
      each.has(name) ? numbersIn(each.get(name) as Output) : [],
    );
    if (!isFarFrom(value, others)) return [];
    const { name: label } = quantityOf(spec, name);
    const range = [Math.min(...others), Math.max(...others)].map((each) => formatNumber(each, 4));
    return `${label} ${value} is far from the other trials, which have ${range.join(' to ')}. It is recorded. If it is a slip: ${hint('amend', `${id} ${label}=VALUE`)}`;
  });
}
