// The files that a program finds in its scratch folder: its filled templates, and its other inputs.
import { isUtf8 } from 'node:buffer';
import { constants, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { cp } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { placeOfInput, type DeckFiles } from '../../problem-files/deck-files';
import { EvopError, messageOf, quote } from '../../problem/errors';
import type { CheckedVariable } from '../../problem/variables/variable';
import { storing } from '../text/durable';
import { readText } from '../text/files';
import { parseFortranNumber } from '../../text/number-text';
import {
  filledLinesOf,
  fillTemplate,
  parseTemplate,
  type Placeholder,
  type Template,
} from './template';

/** A value that a format rounds, as the deck gets it. */
export interface Rounded {
  index: number;
  /** The name under which it is recorded. */
  name: string;
  value: number;
}

const MOST_TEMPLATE_BYTES = 200_000_000;

interface TemplateFile {
  name: string;
  template: Template;
  encoding: 'utf8' | 'latin1';
  mode: number;
}

/** Solvers read bytes, so a byte-order mark goes and UTF-16 becomes UTF-8. A code page stays as it is. */
function readTemplate(
  name: string,
  path: string,
  variables: readonly CheckedVariable[],
): TemplateFile {
  const decoded = readText(path, MOST_TEMPLATE_BYTES);
  const bytes = readFileSync(path);
  const isCodePage = decoded.includes('\ufffd') && !isUtf8(bytes);
  if (decoded.trim() === '')
    throw new EvopError(
      'invalid-file',
      path,
      'is empty. Copy a deck into it, with {{name}} for each variable.',
    );
  const text = isCodePage ? bytes.toString('latin1').replace(/^\xef\xbb\xbf/, '') : decoded;
  const template = parseTemplate(text, variables, path);
  const labels = template.flatMap((part) => {
    if (typeof part === 'string') return [];
    const variable = variables[part.index];
    return variable.type === 'categorical' ? variable.values.map((_, k) => part.print(k)) : [];
  });
  const foreign = isCodePage && labels.find((label) => /\P{ASCII}/u.test(String(label)));
  if (foreign) {
    const fix = `is not in UTF-8, so it cannot hold the label ${quote(foreign)}. Save it as UTF-8.`;
    throw new EvopError('invalid-file', path, fix);
  }
  const mode = statSync(path).mode | 0o600;
  return { name, template, encoding: isCodePage ? 'latin1' : 'utf8', mode };
}

/** The templates are read once, so that an edit cannot change a run under way. */
export class Deck {
  private readonly files: TemplateFile[];
  private readonly rounding: { name: string; placeholder: Placeholder }[] = [];
  /** The variables that some placeholder gives in full. */
  readonly inFull = new Set<number>();
  /** Of those, the ones with no format, and so with any number of digits. */
  readonly unformatted = new Set<number>();
  readonly filledLines = new Map<string, number[]>();

  constructor(
    private readonly given: DeckFiles,
    private readonly variables: readonly CheckedVariable[],
    private readonly folder: string,
  ) {
    this.files = Object.entries(given.templates ?? {}).map(([name, path]) =>
      readTemplate(name, resolve(folder, path), variables),
    );
    for (const { name: file, template } of this.files) {
      this.filledLines.set(file, filledLinesOf(template));
      const named = new Set<number>();
      for (const placeholder of new Set(template.filter((part) => typeof part !== 'string'))) {
        const { index, format, rounds } = placeholder;
        const name = `${variables[index].name} in ${file}${named.has(index) ? ` as ${format}` : ''}`;
        if (rounds) this.rounding.push({ name, placeholder });
        if (format === '') this.unformatted.add(index);
        (rounds ? named : this.inFull).add(index);
      }
    }
  }

  has(index: number): boolean {
    return (
      this.inFull.has(index) || this.rounding.some(({ placeholder }) => placeholder.index === index)
    );
  }

  rounded(x: readonly number[]): Rounded[] {
    return this.rounding.flatMap(({ name, placeholder: { index, print } }) => {
      const value = parseFortranNumber(print(x[index]) ?? '');
      return value === undefined ? [] : [{ index, name, value }];
    });
  }

  /** The text of each file by its name, or why there is none for this point. */
  fill(x: readonly number[]): Map<string, string> | string {
    const texts = new Map<string, string>();
    for (const { name, template } of this.files) {
      const filled = fillTemplate(template, x);
      if (typeof filled !== 'string')
        return `${x[filled.index]} does not fit {{${this.variables[filled.index].name}:${filled.format}}} in ${name}.`;
      texts.set(name, filled);
    }
    return texts;
  }

  /** Inputs are copied, not linked, so that no program can change the user's own. */
  async write(texts: ReadonlyMap<string, string>, scratch: string): Promise<void> {
    for (const input of this.given.inputs ?? []) {
      const options = { recursive: true, dereference: true, mode: constants.COPYFILE_FICLONE };
      await cp(resolve(this.folder, input), join(scratch, placeOfInput(input)), options).catch(
        (cause: unknown) => {
          throw new EvopError('storage', input, `cannot be copied: ${messageOf(cause)}`, { cause });
        },
      );
    }
    for (const { name, encoding, mode } of this.files) {
      const path = join(scratch, name);
      storing(path, () => {
        mkdirSync(dirname(path), { recursive: true });
        writeFileSync(path, texts.get(name) as string, { encoding, mode });
      });
    }
  }
}
