import type { LimitedValue } from '../study';
import { formatNumber } from '../text/format';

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
