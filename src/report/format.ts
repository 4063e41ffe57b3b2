import type { Fit, LimitedValue } from '../study';
import { formatEstimate, formatNumber } from '../text/format';

export function formatLimits({ min, max, active }: LimitedValue): string {
  if (min === null || max === null) {
    return min !== null
      ? `≥ ${formatNumber(min)}`
      : max !== null
        ? `≤ ${formatNumber(max)}`
        : 'none';
  }
  if (active === 'equals' && min === max) return `= ${formatNumber(min)}`;
  if (active === 'equals')
    return `${formatNumber(min / 2 + max / 2)} ± ${formatNumber((max - min) / 2, 3)}`;
  return `${formatNumber(min)} to ${formatNumber(max)}`;
}

function formatActivity({ active, min, max }: LimitedValue): string {
  if (active === null) return '';
  if (active === 'equals') return 'active: held equal';
  return min === max ? 'fixed' : `active: at its ${active}`;
}

const isLoose = ({ name }: LimitedValue, fit?: Fit): boolean =>
  fit?.reasons[name] === 'undetermined';

/** A parameter with its error, a noisy constraint's likely true value with its own, or else the value. */
export function formatValue(at: LimitedValue, fit?: Fit): string {
  const { name, value, estimate } = at;
  if (isLoose(at, fit)) return formatNumber(value, 3);
  return formatEstimate(estimate ?? { value, error: fit?.errors[name] ?? 0 });
}

/** Rounded down, and never certain. */
export const formatChance = (chance: number): string =>
  chance >= 0.99 ? 'over 99%' : `${Math.floor(100 * chance)}%`;

/** What is worth a word beside a value: its chance of keeping a noisy limit, or what holds it, or that nothing does. */
export function remarkOn(at: LimitedValue, fit?: Fit): string {
  if (at.chance !== undefined) return `${formatChance(at.chance)} sure to hold`;
  return formatActivity(at) || (isLoose(at, fit) ? 'not determined' : '');
}

/** Of a noisy constraint, to the digits of its estimate. */
export function formatMeanReading({ value, estimate }: LimitedValue): string {
  return estimate ? `mean reading ${formatEstimate({ ...estimate, value }).split(' ')[0]}` : '';
}
