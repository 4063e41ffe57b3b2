// How a table's headings spell the names and units of a problem's quantities.
import { quote } from '../problem/errors';
import type { CheckedSpec } from '../problem/spec';
import { likelyMeant } from '../problem/spelling';
import { columnLetters, refuseAt } from './refusal';
import type { Table } from './table';

export interface Named {
  name: string;
  unit?: string;
}

export interface Column extends Named {
  index: number;
}

export const HISTORY_OPENS_WITH = ['point', 'call', 'restart', 'status'];

/** Without the apostrophe that keeps a spreadsheet from running text as a formula. */
export const unguarded = (cell: string): string =>
  cell.replace(/^'(?=\s*[=+\-@＝＋－＠]|[\t\r])/, '');

/** East Asian keyboards type wide forms of ASCII. NFKC would also make 102 of 10². */
export const narrowed = (text: string): string =>
  text.replace(/[！-～]/g, (wide) => wide.normalize('NFKC'));

const tidy = (text: string): string =>
  text
    .normalize('NFKC')
    .replace(/\p{Cf}/gu, '')
    .trim();
const fold = (text: string): string =>
  tidy(text)
    .toLowerCase()
    .replace(/[\s_-]/g, '');

/** Letter case matters only where it tells mega from milli. */
function foldUnit(unit: string): string {
  const bare = tidy(unit.replaceAll('º', '°')).replace(/°|^deg(?:rees?)?(?= ?[CF]$)|[\s^]/gi, '');
  return (/^M[A-ZΩ]/.test(bare) ? 'mega' : '') + bare.toLowerCase();
}

export const isSameUnit = (one: string, other: string): boolean =>
  foldUnit(one) === foldUnit(other);

interface Heading {
  index: number;
  text: string;
  /** The whole text, then each way to read it as a name and a unit. */
  readings: { name: string; folded: string; unit?: string }[];
}

const WITH_UNIT = [
  /^(.+)\(([^()]*)\)$/s,
  /^(.+)\[(.*)\]$/s,
  /^([^/]+)\/(.+)$/s,
  /^(.+)(?:,|\sin\s)(.+)$/s,
  /^(.+)(%|°.?)$/s,
];
const LONGEST_HEADING = 500;

function headingOf(cell: string, index: number): Heading {
  const text = unguarded(cell.slice(0, LONGEST_HEADING)).trim();
  const parts = WITH_UNIT.flatMap((form) => {
    const [, name, unit] = form.exec(narrowed(text)) ?? [];
    return name ? [{ name: name.trim(), unit: unit.trim() }] : [];
  });
  // numpy writes its header as a comment.
  const uncommented = index === 0 && text.startsWith('#') ? [{ name: text.slice(1).trim() }] : [];
  const readings = [{ name: text }, ...uncommented, ...parts];
  return { index, text, readings: readings.map((each) => ({ ...each, folded: fold(each.name) })) };
}

/** The objectives by the names that people know them under. */
export function namedGoals({ objectives, objectiveLabel }: CheckedSpec): Named[] {
  return objectives ?? [{ name: 'objective', ...objectiveLabel }];
}

export const RESIDUAL = /^residuals?\[?(\d+)\]?$/;

/** Every word that a table for this problem may have to spell. */
export function wordsOf(spec: CheckedSpec): string[] {
  const named: Named[] = [...spec.variables, ...namedGoals(spec), ...spec.constraints];
  return [
    ...named.flatMap(({ name, unit }) => (unit ? [name, unit] : [name])),
    ...spec.variables.flatMap((each) =>
      each.type === 'categorical' ? each.values.map(String) : [],
    ),
  ];
}

/** How many of the variables a row names. Infinity if it names them all, and a result. */
export function fitFor(spec: CheckedSpec): (cells: string[]) => number {
  const variables = spec.variables.map(({ name }) => fold(name));
  const results = ['objective', ...namedGoals(spec).map(({ name }) => fold(name))];
  return (cells) => {
    const names = cells.map(headingOf).flatMap(({ readings }) => readings.map((r) => r.folded));
    const found = new Set(names);
    const count = variables.filter((name) => found.has(name)).length;
    const hasResult = names.some((name) => results.includes(name) || RESIDUAL.test(name));
    return hasResult && count === variables.length ? Infinity : count + Number(hasResult);
  };
}

/** The headings that no quantity has taken yet. */
export class Unclaimed {
  headings: Heading[];

  constructor(
    private readonly table: Table,
    private readonly isHistory: boolean,
    /** A heading that spells one of these exactly is not taken for another in other letter case. */
    private readonly names: ReadonlySet<string>,
  ) {
    this.headings = table.headings.map(headingOf).slice(isHistory ? HISTORY_OPENS_WITH.length : 0);
  }

  refuse(detail: string, heading?: Heading): never {
    const { path, headerRow: row } = this.table;
    refuseAt({ path, row, column: heading?.index, heading: heading?.text }, detail);
  }

  take({ name, unit }: Named): Column | null {
    const folded = fold(name);
    const matches = this.headings.flatMap((heading) => {
      const reading = heading.readings.find((each) => each.folded === folded);
      const isAnother = heading.readings.some((r) => r.name !== name && this.names.has(r.name));
      return reading &&
        (reading.name === name || !isAnother) &&
        (heading.text === name || !this.names.has(heading.text))
        ? [{ heading, unit: reading.unit }]
        : [];
    });
    if (matches.length === 0) return null;
    const fitting = matches.filter((each) => !unit || !each.unit || isSameUnit(unit, each.unit));
    if (fitting.length === 0) {
      const fix = `is in ${quote(matches[0].unit)}, and the problem has ${quote(name)} in ${quote(unit)}. Convert the column, or spell the unit alike.`;
      this.refuse(fix, matches[0].heading);
    }
    const [{ heading, unit: given }, twin] = fitting;
    // evop writes variables, objectives and constraints in the order that they are taken here.
    if (twin && !this.isHistory) {
      const fix = `could be ${quote(name)}, and so could column ${columnLetters(heading.index)}. Rename or remove one.`;
      this.refuse(fix, twin.heading);
    }
    this.headings = this.headings.filter((other) => other !== heading);
    return { name, unit: unit ?? given, index: heading.index };
  }

  /** Two columns of this name, which only explains failures, are no reason to refuse a file. */
  takeFirst(name: string): Column | null {
    const heading = this.headings.find(({ readings }) => readings[0].folded === name);
    return heading ? { name, index: heading.index } : null;
  }

  lacks(name: string, fix: string): never {
    const texts = this.headings.map(({ text }) => text).filter(Boolean);
    const meant = likelyMeant(name, texts);
    const others =
      texts.length > 0 ? ` Not used: ${texts.slice(0, 12).map(quote).join(', ')}.` : '';
    this.refuse(
      `has no column ${quote(name)}.${meant ? ` Is it ${quote(meant)}?` : others} ${fix}`,
    );
  }
}
