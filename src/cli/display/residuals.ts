import { formatNumber } from '../../text/format';

const MOST_COLUMNS = 64;
/** Rows on each side of zero. */
const REACH = 2;

/** The residuals against their place, in a few lines. A pattern there is what the model does not explain. */
export function formatResiduals(residuals: readonly number[]): string[] {
  const largest = residuals.reduce((most, each) => Math.max(most, Math.abs(each)), 0);
  if (largest === 0 || residuals.length < 2) return [];
  const stride = Math.min(3, MOST_COLUMNS / residuals.length);
  const rows = Array.from({ length: 2 * REACH + 1 }, (_, row) =>
    Array<string>(Math.floor((residuals.length - 1) * stride) + 1).fill(row === REACH ? '-' : ' '),
  );
  residuals.forEach(
    (each, i) => (rows[REACH - Math.round((REACH * each) / largest)][Math.floor(i * stride)] = '*'),
  );
  const ticks = [formatNumber(largest, 2), '0', formatNumber(-largest, 2)];
  const lines = rows.map((row, k) =>
    `  ${(ticks[k / REACH] ?? '').padStart(ticks[2].length)} |${row.join('')}`.trimEnd(),
  );
  return [[`Residuals 1 to ${residuals.length}:`, ...lines].join('\n')];
}
