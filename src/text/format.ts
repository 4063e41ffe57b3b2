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

export const withUnit = (text: string, unit?: string): string => (unit ? `${text} ${unit}` : text);
