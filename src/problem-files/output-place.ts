// Where a problem file says that an output stands.
import * as z from 'zod/mini';
import { messageOf, refuseSpec } from '../problem/errors';
import { LIMITS } from '../problem/limits';
import { RESIDUALS } from '../problem/outputs';
import { fields, mustBe, parse, wholeNumber } from '../problem/schema';

const PICKS = ['first', 'last', 'min', 'max', 'sum', 'mean'] as const;

/** Where an output stands. With no `after`, `pattern` or `column`, it is read from the end of the log. */
export interface OutputPlace {
  /** The number that follows the last place where this text stands. */
  after?: string;
  /** The first group of this regular expression's last match; with `after`, of its first match there. */
  pattern?: string;
  /** A table's column, by its heading or counted from 1. Its last row, unless `pick` says otherwise. */
  column?: string | number;
  /** What to make of several matches or rows. */
  pick?: (typeof PICKS)[number];
  /** The file to look in, in place of standard output. */
  file?: string;
  /** How many residuals there must be, or how many values to pick from. */
  count?: number;
}

export const someText = z.custom<string>(
  (value) => typeof value === 'string' && /^[^\0]{1,4000}$/.test(value) && value.trim() !== '',
  mustBe('text of 1 to 4000 characters, in quotes if it has a colon, a comma or brackets'),
);

export const placeShape = {
  after: z.optional(someText),
  pattern: z.optional(someText),
  column: z.optional(
    z.union([someText, wholeNumber(1, 100_000)], mustBe('a heading, or a number from 1')),
  ),
  pick: z.optional(z.enum(PICKS, mustBe(`one of ${PICKS.join(', ')}`))),
  file: z.optional(someText),
  count: z.optional(wholeNumber(1, LIMITS.residuals)),
};

/** Python's spellings are taken too, since many patterns are tried out there first. */
export function regExpOf(pattern: string): RegExp {
  const [, flags = '', body] = /^(?:\(\?([ims]+)\))?([^]*)$/.exec(pattern) as string[];
  return new RegExp(body.replaceAll('(?P<', '(?<'), [...new Set(`gm${flags}`)].join(''));
}

function checkPattern(pattern: string, field: string): void {
  if (/[\b\f]/.test(pattern))
    refuseSpec(field, 'has a backslash that double quotes took. Use single quotes.');
  try {
    regExpOf(pattern);
  } catch (error) {
    refuseSpec(field, `is no regular expression: ${messageOf(error).split(': ').at(-1)}.`);
  }
}

export function checkPlace(name: string, given: unknown, field: string): OutputPlace {
  const place = parse(fields(placeShape), given ?? {}, 'invalid-spec', field);
  const { after, pattern, column, pick, count, file = '' } = place;
  if (pattern !== undefined) checkPattern(pattern, `${field}.pattern`);
  if (pattern !== undefined && column !== undefined)
    refuseSpec(`${field}.column`, 'cannot stand beside a pattern. Keep one.');
  if (pick !== undefined && name === RESIDUALS)
    refuseSpec(`${field}.pick`, `makes one number, but "${RESIDUALS}" is a list. Remove it.`);
  if (pick !== undefined && (after ?? pattern ?? column) === undefined)
    refuseSpec(`${field}.pick`, 'has nothing to pick from. Add after, pattern or column.');
  if (count !== undefined && name !== RESIDUALS && pick === undefined)
    refuseSpec(`${field}.count`, `is for the list named "${RESIDUALS}", or for pick. Remove it.`);
  if (/\{(?!scratch\})[^{}]*\}/.test(file))
    refuseSpec(`${field}.file`, 'can have only {scratch} filled in. Give the file a fixed name.');
  if (!/^\d+$/.test(String(column))) return place;
  if (Number(column) === 0)
    refuseSpec(`${field}.column`, 'is counted from 1. Write 1 for the first.');
  return { ...place, column: Number(column) };
}
