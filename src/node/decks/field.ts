// One placeholder: a variable in a format. All that can go wrong with it is found here, before any run.
import { clamp, outerBox, valueAtIndex, valueCount } from '../../problem/variables/domain';
import { quote } from '../../problem/errors';
import { labelOf } from '../../problem/variables/labels';
import { OPEN } from '../../problem/limits';
import type { CheckedVariable } from '../../problem/variables/variable';
import { numberOfLabel } from '../../formulas/formula';
import { parseFortranNumber } from '../../text/number-text';
import { padded, printNumber, type Format } from './format';

export interface Field {
  /** The text for a coordinate of x, or null if that does not fit after all. */
  print(value: number): string | null;
  /** Whether the text may stand for another number than the coordinate. */
  rounds: boolean;
}

type Refuse = (detail: string) => never;

/** A variable with no more values than this has each one tried. */
const MOST_TRIED = 2000;
/** How far an open side is taken to reach, where an exponent can follow it. */
const FAR = 1e99;

const tooWide = (value: unknown, { width }: Format): string =>
  `cannot hold ${quote(value)} in ${width} columns. Widen it, give it fewer digits, or narrow the variable's range.`;

function labelField(
  variable: CheckedVariable & { type: 'categorical' },
  format: Format,
  refuse: Refuse,
): Field {
  const texts = variable.values.map((label) => {
    if (format.kind === '' || format.kind === 's')
      return padded(String(label), format, '<') ?? refuse(tooWide(label, format));
    const number = numberOfLabel(label) ?? NaN;
    const text = Number.isFinite(number) ? printNumber(number, format, false) : '';
    if (parseFortranNumber(text ?? refuse(tooWide(label, format))) !== number)
      refuse(`cannot print the label ${quote(label)} as it is. Give only a width.`);
    return text;
  });
  return { print: (index) => texts[index], rounds: false };
}

/** The value nearest to a range's end whose print lies no further out than that end. */
function innerEnd(end: number, inward: 1 | -1, printed: (value: number) => number): number {
  let value = end;
  for (let shift = Math.abs(printed(end) - end); inward * (printed(value) - end) < 0; shift *= 2)
    value = end + inward * shift;
  return value;
}

function hasWholeValues(variable: CheckedVariable): boolean {
  if (variable.type === 'discrete') return variable.values.every(Number.isInteger);
  if (variable.type === 'integer') return true;
  return 'step' in variable && [variable.min, variable.step].every(Number.isInteger);
}

function numberField(variable: CheckedVariable, format: Format, refuse: Refuse): Field {
  const { kind, width } = format;
  const isWhole = hasWholeValues(variable);
  if (kind === 's') refuse('is a format for labels. Use one such as 10.3e or 10.3f.');
  if (kind === 'd' && !isWhole)
    refuse(
      'is a format for whole numbers. Make the variable an integer, or use one such as 10.3f.',
    );
  const box = outerBox([variable]);
  const isOpen = box.min[0] <= -OPEN || box.max[0] >= OPEN;
  if (isOpen && kind === 'f' && width > 0)
    refuse('cannot hold a variable with an open side. Give it min and max, or use the format e.');
  const [min, max] = [box.min[0], box.max[0]].map((end) =>
    Math.abs(end) >= OPEN ? Math.sign(end) * FAR : end,
  );
  const textOf = (value: number): string | null =>
    printNumber(value, format, variable.type === 'integer') ??
    // What is too small to spell is as good as 0.
    (min <= 0 && max >= 0 && Math.abs(value) < 1e-3 ? printNumber(0, format, false) : null);
  const printed = (value: number): number =>
    parseFortranNumber(textOf(value) ?? refuse(tooWide(value, format))) as number;
  const [low, high] =
    min === max ? [min, max] : [innerEnd(min, 1, printed), innerEnd(max, -1, printed)];
  const [lowest, highest] = [printed(low), printed(high)];
  if (min < max && lowest >= highest)
    refuse(`has too few digits to tell ${min} from ${max}. Give it more, or use the format e.`);
  const count = valueCount(variable);
  const changes = (_: unknown, k: number): boolean =>
    printed(valueAtIndex(variable, k)) !== valueAtIndex(variable, k);
  const isExact = isWhole && (kind === 'd' || kind === 'f');
  return {
    print: (value) =>
      textOf(clamp(value, box.min[0] > -OPEN ? low : -OPEN, box.max[0] < OPEN ? high : OPEN)),
    rounds: count <= MOST_TRIED ? Array.from({ length: count }, changes).includes(true) : !isExact,
  };
}

/** A rounded value never leaves the variable's range: at its ends, it is rounded inward. */
export function fieldOf(variable: CheckedVariable, format: Format | null, refuse: Refuse): Field {
  if (format === null) return { print: (value) => String(labelOf(variable, value)), rounds: false };
  if (variable.type === 'categorical') return labelField(variable, format, refuse);
  return numberField(variable, format, refuse);
}
