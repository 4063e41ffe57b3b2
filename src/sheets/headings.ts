// How a table's headings spell the names and units of a problem's quantities.
import { quote } from '../problem/errors';
import type { CheckedSpec } from '../problem/spec';
import { likelyMeant } from '../problem/spelling';
import { narrowed } from '../text/number-text';
import { columnLetters, refuseAt } from './refusal';
import { textOf, type Fit, type Table } from './table';
import { isKnownUnit, isSameUnit, isSpread, otherUnit } from './units';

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

const fold = (text: string): string =>
  text
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s_\-\p{Cf}]/gu, '');

/** With a space round each word, so that `includes` finds whole words. */
const spaced = (text: string): string =>
  ` ${text
    .normalize('NFKC')
    .toLowerCase()
    .match(/\p{L}+|\p{N}+/gu)
    ?.join(' ')} `;

interface Heading {
  index: number;
  text: string;
  words: string;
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
    return name && !isSpread(unit) ? [{ name: name.trim(), unit: unit.trim() }] : [];
  });
  // numpy writes its header as a comment.
  const uncommented = index === 0 && text.startsWith('#') ? [{ name: text.slice(1).trim() }] : [];
  const readings = [{ name: text }, ...uncommented, ...parts];
  return {
    index,
    text,
    words: spaced(text),
    readings: readings.map((each) => ({ ...each, folded: fold(each.name) })),
  };
}

/** The objectives by the names that people know them under. */
export function namedGoals({ objectives, objectiveLabel }: CheckedSpec): Named[] {
  return objectives ?? [{ name: 'objective', ...objectiveLabel }];
}

export const RESIDUAL = /^residuals?\[?(\d+)\]?$/;

/** Every word that a table for this problem may have to spell. */
export function wordsOf(spec: CheckedSpec, others: readonly string[] = []): string[] {
  const named: Named[] = [...spec.variables, ...namedGoals(spec), ...spec.constraints];
  return [
    ...others,
    ...named.flatMap(({ name, unit }) => (unit ? [name, unit] : [name])),
    ...spec.variables.flatMap((each) =>
      each.type === 'categorical' ? each.values.map(String) : [],
    ),
  ];
}

/** How many of the variables a row names. Infinity if it names them all, and a result. */
export function fitFor(spec: CheckedSpec, others: readonly string[] = []): Fit {
  const variables = spec.variables.map(({ name }) => fold(name));
  const goals = namedGoals(spec).map(({ name }) => name);
  const results = ['objective', ...goals, ...others].map(fold);
  return (cells) => {
    const names = cells
      .flatMap((cell, index) => (cell ? headingOf(cell, index).readings : []))
      .map(({ folded }) => folded);
    const found = new Set(names);
    const count = variables.filter((name) => found.has(name)).length;
    const hasResult = names.some((name) => results.includes(name) || RESIDUAL.test(name));
    return hasResult && count === variables.length ? Infinity : count + Number(hasResult);
  };
}

/** The headings that no quantity has taken yet. */
export class Unclaimed {
  headings: Heading[];
  /** The names that were taken from a heading with a word beside them that may be no unit. */
  private readonly unsure = new Set<string>();

  constructor(
    private readonly table: Table,
    private readonly isHistory: boolean,
    /** A heading that spells one of these exactly is not taken for another in other letter case. */
    private readonly names: ReadonlySet<string>,
  ) {
    const first = isHistory ? HISTORY_OPENS_WITH.length : 0;
    this.headings = table.headings.flatMap((cell, i) =>
      cell && i >= first ? headingOf(cell, i) : [],
    );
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
    if (fitting.length === 0)
      this.refuse(otherUnit(matches[0].unit as string, name, unit as string), matches[0].heading);
    const [{ heading, unit: given }, twin] = fitting;
    // evop writes variables, objectives and constraints in the order that they are taken here.
    if (twin && !this.isHistory) {
      const fix = `could be ${quote(name)}, and so could column ${columnLetters(heading.index)}. Rename or remove one.`;
      this.refuse(fix, twin.heading);
    }
    this.headings = this.headings.filter((other) => other !== heading);
    if (!unit && given && !isKnownUnit(given)) this.unsure.add(name);
    return { name, unit: unit ?? given, index: heading.index };
  }

  /**
   * A sentence on each column of numbers that is not read although its heading has this name in it,
   * such as `yield 2`. If the column that was taken is no plainer, the sheet is refused.
   */
  namesakesOf({ name, index }: Column): string[] {
    const words = spaced(name);
    const holdsNumbers = (column: number): boolean =>
      this.table.lines.some(({ cells }) =>
        /^[-+−.,]*\d[\d.,]*(?:e.*|\s*%)?$/i.test(textOf(cells[column])),
      );
    return this.headings
      .filter((other) => other.words.includes(words) && holdsNumbers(other.index))
      .filter((other) => !isSpread(other.words.replace(words, ' ')))
      .map((other) => {
        const taken = columnLetters(index);
        if (this.unsure.has(name))
          this.refuse(
            `could be ${quote(name)}, and so could column ${taken}. Head the right one ${quote(name)} alone.`,
            other,
          );
        return `Column ${columnLetters(other.index)} (${other.text}) was not read: ${quote(name)} is column ${taken}. A repeat needs a row of its own.`;
      });
  }

  /** The heading that is left over and most like this name, if any is like it. */
  likely(name: string): string | undefined {
    return likelyMeant(
      name,
      this.headings.map(({ text }) => text),
    );
  }

  /** Two columns of a name that only explains failures are no reason to refuse a file. */
  takeFirst(name: string): Column | null {
    const heading = this.headings.find(({ readings }) => readings[0].folded === name);
    return heading ? { name, index: heading.index } : null;
  }

  lacks(name: string, fix: string): never {
    const texts = this.headings.map(({ text }) => text);
    const meant = this.likely(name);
    const others =
      texts.length > 0 ? ` Not used: ${texts.slice(0, 12).map(quote).join(', ')}.` : '';
    this.refuse(
      `has no column ${quote(name)}.${meant ? ` Is it ${quote(meant)}?` : others} ${fix}`,
    );
  }
}
