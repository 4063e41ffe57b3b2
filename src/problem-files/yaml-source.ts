// Reads YAML or JSON into plain data in which every scalar is text, and remembers where each came from.
import {
  isAlias,
  isCollection,
  isMap,
  isNode,
  isPair,
  isScalar,
  isSeq,
  LineCounter,
  parseDocument,
  visit,
  type Document,
  type YAMLError,
} from 'yaml';
import { EvopError, messageOf, quote } from '../problem/errors';
import { LIMITS } from '../problem/limits';

export interface Source {
  data: unknown;
  /** The line of a field such as `variables[0].min`, or of the nearest thing round it. */
  lineOf(field: string): number;
}

/** An item of a `values` list that stands in quotes, and so is text whatever it looks like. */
export class Quoted {
  constructor(readonly text: string) {}
}

const MOST_ALIASES = 2000;
const MOST_ITEMS = 500_000;
/** The parser takes about 1 kB for each item, and as much for each fault. */
const MOST_MARKS = 120_000;
const NUMBER_START = /^[-+\u2212]?[\d.]+$/;
const DIGITS = /^\d+(\.\d+)?([eEdD][-+]?\d+)?$/;

const FIXES: Partial<Record<YAMLError['code'], string>> = {
  TAB_AS_INDENT: 'Indent with spaces.',
  MULTIPLE_DOCS: 'Keep one problem in a file, and remove the --- line.',
  BAD_DQ_ESCAPE: 'Double each backslash, or use single quotes.',
};

/** The items in the data with its aliases written out. An alias inside itself makes it endless. */
function itemCount(data: unknown, known = new Map<object, number>()): number {
  if (typeof data !== 'object' || data === null || data instanceof Quoted) return 1;
  if (!known.has(data)) {
    known.set(data, Infinity);
    const count = Object.values(data).reduce<number>(
      (sum, item) => sum + itemCount(item, known),
      1,
    );
    known.set(data, count);
  }
  return known.get(data) as number;
}

class Reader {
  private readonly lines = new LineCounter();
  private readonly document: Document;

  constructor(
    private readonly text: string,
    private readonly file: string,
  ) {
    this.checkBrackets();
    this.checkMarkCount();
    // The parser's own check for repeated keys takes quadratic time.
    this.document = parseDocument(text, {
      schema: 'failsafe',
      merge: true,
      uniqueKeys: false,
      prettyErrors: false,
      lineCounter: this.lines,
      logLevel: 'error',
    });
  }

  private refuse(
    offset: number,
    detail: string,
    code: 'invalid-file' | 'too-large' = 'invalid-file',
  ): never {
    throw new EvopError(
      code,
      `${this.file}:${this.text.slice(0, offset).split('\n').length}`,
      detail,
    );
  }

  /** A rough count, far above the true limit, which keeps the parser from long work on deep input. */
  private checkBrackets(): void {
    let depth = 0;
    for (const { 0: mark, index } of this.text.matchAll(/[[\]{}]|(?:[-?:] +){100}/g)) {
      depth = ']}'.includes(mark) ? Math.max(0, depth - 1) : depth + mark.length;
      if (depth > 5 * LIMITS.nesting)
        this.refuse(index, `is nested more than ${LIMITS.nesting} deep.`, 'too-large');
    }
  }

  private checkMarkCount(): void {
    let marks = 0;
    for (const { index } of this.text.matchAll(/[,[\]{}&!*"'|>%]|[-?:]\s/g)) {
      if (++marks > MOST_MARKS)
        this.refuse(
          index,
          `has more than ${MOST_MARKS} commas, brackets and other marks. Use fewer values, or a module.`,
          'too-large',
        );
    }
  }

  /** In brackets, 1,5 is two items. It is a decimal comma if it has no key, or if other commas have a space. */
  private checkCommas(items: readonly unknown[], isList: boolean): void {
    const ends = items.map((item) => (isPair(item) ? (item.value ?? item.key) : item));
    const starts = items.map((item) =>
      isPair(item) ? (item.value === null ? item.key : null) : item,
    );
    const tight: { offset: number; text: string }[] = [];
    for (let i = 1; i < items.length; i++) {
      const [before, after] = [ends[i - 1], starts[i]];
      if (
        !isScalar(before) ||
        !isScalar(after) ||
        !before.range ||
        after.range?.[0] !== before.range[1] + 1
      )
        continue;
      const [whole, fraction] = [String(before.value), String(after.value)];
      if (NUMBER_START.test(whole) && DIGITS.test(fraction))
        tight.push({ offset: before.range[0], text: `${whole},${fraction}` });
    }
    if (tight.length === 0 || (isList && tight.length === items.length - 1)) return;
    this.refuse(
      tight[0].offset,
      `${tight[0].text} has a decimal comma. Write a decimal point, and no comma in a number; put a space after a comma between two.`,
    );
  }

  private checkKeys(items: readonly unknown[]): void {
    const keys = new Set<unknown>();
    for (const { key } of items.filter(isPair)) {
      const offset = (isNode(key) && key.range?.[0]) || 0;
      if (!isScalar(key))
        this.refuse(
          offset,
          'a key must be a word. If this is a placeholder such as {name}, put it in quotes.',
        );
      if (keys.has(key.value))
        this.refuse(offset, `the key ${quote(key.value)} is given twice. Keep one.`);
      keys.add(key.value);
    }
  }

  private checkNodes(): void {
    let aliases = 0;
    visit(this.document, (_, node, path) => {
      const offset = (isNode(node) && node.range?.[0]) || 0;
      if (path.length > 2 * LIMITS.nesting)
        this.refuse(offset, `is nested more than ${LIMITS.nesting} deep.`, 'too-large');
      if (isAlias(node) && ++aliases > MOST_ALIASES)
        this.refuse(offset, `has more than ${MOST_ALIASES} aliases.`, 'too-large');
      if (isCollection(node) && node.flow) this.checkCommas(node.items, isSeq(node));
      // YAML would drop the first word of `!a + 2`.
      if (isNode(node) && node.tag?.startsWith('!'))
        this.refuse(offset, `${quote(node.tag)} is read as a YAML tag. Put the value in quotes.`);
      if (isMap(node)) this.checkKeys(node.items);
      if (isScalar(node) && String(node.source).includes('\ufffd'))
        this.refuse(offset, 'has a character that is not UTF-8. Save the file as UTF-8.');
    });
  }

  private markQuotedValues(): void {
    visit(this.document, {
      Pair(_, { key, value }) {
        if (!isScalar(key) || key.value !== 'values' || !isSeq(value)) return;
        for (const item of value.items)
          if (isScalar(item) && (item.type !== 'PLAIN' || item.tag?.endsWith(':str')))
            item.value = new Quoted(String(item.value));
      },
    });
  }

  data(): unknown {
    const [error] = this.document.errors;
    const fence = error ? this.text.search(/^```/m) : -1;
    if (fence >= 0)
      this.refuse(fence, 'has a Markdown fence. Remove the lines that begin with ```.');
    if (!error && this.document.contents === null)
      this.refuse(0, 'is empty. A problem file needs at least a list of variables.');
    if (error?.code === 'RESOURCE_EXHAUSTION')
      this.refuse(error.pos[0], `is nested more than ${LIMITS.nesting} deep.`, 'too-large');
    if (error)
      this.refuse(
        error.pos[0],
        `${error.message.slice(0, 200)}. ${FIXES[error.code] ?? 'Check the brackets, quotes, commas and indentation here and on the line before.'}`,
      );
    this.checkNodes();
    this.markQuotedValues();
    try {
      const data: unknown = this.document.toJS({ maxAliasCount: MOST_ALIASES });
      if (itemCount(data) <= MOST_ITEMS) return data;
    } catch (thrown) {
      if (!messageOf(thrown).includes('Excessive alias count'))
        this.refuse(0, `${messageOf(thrown)}.`);
    }
    this.refuse(0, 'its aliases expand too far. Use fewer values, or a module.', 'too-large');
  }

  lineOf(field: string): number {
    let node: unknown = this.document.contents;
    let offset = 0;
    for (const [part] of field.matchAll(/[^.[\]]+/g)) {
      const item: unknown = isMap(node)
        ? node.items.find(({ key }) => isScalar(key) && key.value === part)
        : isSeq(node)
          ? node.items[Number(part)]
          : undefined;
      const marker = isPair(item) ? item.key : item;
      if (!isNode(marker)) break;
      offset = marker.range?.[0] ?? offset;
      node = isPair(item) ? item.value : item;
    }
    return Math.max(1, this.lines.linePos(offset).line);
  }
}

export function readSource(text: string, file: string): Source {
  // Old Macs end lines with CR, DOS ends files with ^Z, and web pages bring no-break spaces.
  const plain = text
    .replace(/\r+\n?/g, (ending) => (ending.endsWith('\n') ? '\n' : '\n'.repeat(ending.length)))
    .replace(/^[ \u00a0]+/gm, (indent) => ' '.repeat(indent.length))
    .replace(/^( *(?:- +)?\w+:)\u00a0/gm, '$1 ')
    // Editors allow comment lines in JSON.
    .replace(/^([ \t]*)\/\//gm, /\.json$/i.test(file) ? '$1#' : '$&');
  const reader = new Reader(plain.endsWith('\x1a') ? plain.slice(0, -1) : plain, file);
  return { data: reader.data(), lineOf: (field) => reader.lineOf(field) };
}
