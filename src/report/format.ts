import type { LimitedValue } from '../machine/results/result';

/** A number for people to read: seven significant digits, and no trailing zeros. */
export function formatNumber(value: number, digits = 7): string {
  if (Number.isSafeInteger(value) && Math.abs(value) < 1e10) return String(value);
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return size >= 1e10 || size < 1e-4 ? rounded.toExponential() : String(rounded);
}

/** The value with no more digits than its error leaves. */
export function formatEstimate({ value, error }: { value: number; error: number }): string {
  const decade = (number: number): number => Math.floor(Math.log10(Math.abs(number)));
  const digits = error > 0 ? Math.min(9, Math.max(1, decade(value) - decade(error) + 2)) : 9;
  return `${formatNumber(value, digits)} ± ${formatNumber(error, 2)}`;
}

/** A count with its noun: "1 call", "1,200 calls". */
export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;
}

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

export function formatActivity({ active, min, max }: LimitedValue): string {
  if (active === null) return '';
  if (active === 'equals') return 'active: held equal';
  return min === max ? 'fixed' : `active: at its ${active}`;
}
