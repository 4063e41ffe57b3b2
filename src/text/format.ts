/** A number for people to read: seven significant digits, and no trailing zeros. */
export function formatNumber(value: number, digits = 7): string {
  if (Number.isSafeInteger(value) && Math.abs(value) < 1e10) return String(value);
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return size >= 1e10 || size < 1e-4 ? rounded.toExponential() : String(rounded);
}

/** The value down to the second digit of its error. An exact one stands alone. */
export function formatEstimate({ value, error }: { value: number; error: number }): string {
  if (!(error > 0)) return formatNumber(value);
  const decade = (number: number): number => Number(number.toExponential(1).split('e')[1]);
  const place = decade(error) - 1;
  const digits = decade(value) - place + 1;
  if (digits > 12) return `${formatNumber(value, 12)} ± ${formatNumber(error, 2)}`;
  if (place > 0 || place < -7) {
    const unit = Number(`1e${place}`);
    const round = (each: number): number =>
      Number((Math.round(each / unit) * unit).toPrecision(13));
    return [value, error].map((each) => formatNumber(round(each), 13)).join(' ± ');
  }
  return [value, error].map((each) => each.toFixed(-place).replace(/^-(?=[0.]+$)/, '')).join(' ± ');
}

/** A count with its noun: "1 call", "1,200 calls". */
export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;
}

export const withUnit = (text: string, unit?: string): string => (unit ? `${text} ${unit}` : text);
