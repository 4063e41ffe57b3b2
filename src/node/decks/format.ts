// The formats of a template's placeholders: `10.3e` as in C and Python, or `F10.3` as in Fortran.

export interface Format {
  /** With none, a number gets as many digits as the width holds. */
  kind: 'e' | 'f' | 'g' | 'd' | 's' | '';
  /** 0 where there is none. */
  width: number;
  precision?: number;
  /** The letter before an exponent. */
  letter: string;
  /** `<`, `>`, `+` and `0` as in Python, and `#` for a point that always stands. */
  flags: string;
}

const C_STYLE = /^%?([<>]?\+?#?0?)([1-9]\d{0,2})?(?:\.(\d{1,2}))?([efgdis]?)$/i;
const FORTRAN_STYLE = /^(es|[efdgia])([1-9]\d{0,2})(?:\.(\d{1,2}))?$/i;
const FORTRAN_KINDS: Record<string, Format['kind']> = { es: 'e', d: 'e', i: 'd', a: 's' };
const ALL_DIGITS = 17;

/** Null if the text is no format. */
export function parseFormat(text: string): Format | null {
  const [c, fortran] = [C_STYLE.exec(text), FORTRAN_STYLE.exec(text)];
  const [, prefix = '', width = '0', digits, suffix = ''] = c ?? fortran ?? [];
  if (text === '' || !(c ?? fortran)) return null;
  const code = (c ? suffix : prefix).toLowerCase();
  const kind = (c ? code.replace('i', 'd') : (FORTRAN_KINDS[code] ?? code)) as Format['kind'];
  if ((kind === 'd' || kind === 's') && digits !== undefined) return null;
  return {
    kind,
    width: Number(width),
    precision: digits === undefined ? undefined : Number(digits),
    letter: c ? (/[EG]/.test(suffix) ? 'E' : 'e') : code === 'd' ? 'D' : 'E',
    flags: c ? prefix : '#',
  };
}

function fixed(size: number, decimals: number): string {
  return size < 1e21 ? size.toFixed(decimals) : `${BigInt(size)}${(0).toFixed(decimals).slice(1)}`;
}

const withPoint = (text: string, point: string): string =>
  text.includes('.') ? text : text.replace(/(?=e)|$/, point);

/** Spellings of a number that is not negative, the best first. */
function* spellings(size: number, format: Format, isWhole: boolean): Generator<string> {
  const { kind, width, precision = kind === '' ? ALL_DIGITS : 6, flags } = format;
  if (kind === 'd' || (kind === '' && isWhole)) return yield fixed(size, 0);
  if (kind === 'e' || kind === 'f') {
    const text =
      kind === 'f'
        ? fixed(size, precision)
        : size.toExponential(precision).replace(/(?<=e.)\d$/, '0$&');
    return yield flags.includes('#') ? withPoint(text, '.') : text;
  }
  for (let digits = Math.max(1, precision); digits > 0; digits--) {
    const rounded = Number(size.toPrecision(digits));
    for (const text of [String(rounded), rounded.toExponential()]) {
      // Where a fixed field has no point, Fortran puts one in by its own format.
      if (width === 0) yield text;
      else yield* [withPoint(text, '.0'), withPoint(text, '.')];
    }
  }
}

/** The text at the format's width, or null if it is longer. */
export function padded(text: string, { width, flags }: Format, usual: '<' | '>'): string | null {
  // A solver counts its columns in bytes.
  const length = Buffer.byteLength(text);
  if (width > 0 && length > width) return null;
  const gap = ' '.repeat(Math.max(0, width - length));
  return (/[<>]/.exec(flags)?.[0] ?? usual) === '<' ? text + gap : gap + text;
}

/** Null if the number does not fit. `isWhole` says that its variable has only whole values. */
export function printNumber(value: number, format: Format, isWhole: boolean): string | null {
  const { width, flags, letter } = format;
  for (const digits of spellings(Math.abs(value), format, isWhole)) {
    const sign = value < 0 && Number(digits) !== 0 ? '-' : flags.includes('+') ? '+' : '';
    const zeros = flags.includes('0') && !flags.includes('<') ? width - sign.length : 0;
    const text = padded(sign + digits.replace('e', letter).padStart(zeros, '0'), format, '>');
    if (text !== null) return text;
  }
  return null;
}
