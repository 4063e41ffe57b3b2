// A solver's input file with {{name}} in place of numbers.
import { EvopError, quote, shorten } from '../../problem/errors';
import { asKnown, suggestion } from '../../problem/spelling';
import { inputsOf } from '../../problem/variables/inputs';
import type { CheckedVariable } from '../../problem/variables/variable';
import { fieldOf, type Field } from './field';
import { parseFormat } from './format';

export interface Placeholder extends Field {
  /** The variable's index. */
  index: number;
  /** As it was written. Empty where there is none. */
  format: string;
}

/** Text to copy, and the placeholders between. */
export type Template = (string | Placeholder)[];

/** The way to write two braces that open no placeholder. */
const BRACES = '{{"{{"}}';
const MARK = /\{\{"\{\{"\}\}|\{\{(?!\{)([^{}\r\n]{0,250})(\}\})?/g;

export function parseTemplate(
  text: string,
  variables: readonly CheckedVariable[],
  file: string,
): Template {
  const inputs = inputsOf(variables);
  const names = inputs.map(({ name }) => name);
  const indexOf = (typed: string): number => names.indexOf(asKnown(typed.trim(), names));
  const refuseAt = (offset: number, detail: string): never => {
    const line = text.slice(0, offset).split(/\r\n?|\n/).length;
    throw new EvopError('invalid-file', `${file}:${line}`, detail);
  };

  const placeholderOf = (inner: string, offset: number): Placeholder => {
    const refuse = (detail: string): never =>
      refuseAt(offset, `{{${shorten(inner, 60)}}} ${detail}`);
    const colon = indexOf(inner) < 0 ? inner.lastIndexOf(':') : -1;
    const [name, format] =
      colon < 0 ? [inner, ''] : [inner.slice(0, colon), inner.slice(colon + 1).trim()];
    const index = indexOf(name);
    if (index < 0) {
      const fix = `${suggestion(name.trim(), names)} For two braces of the deck's own, write ${BRACES}.`;
      refuse(`names no variable. ${fix}`);
    }
    const parsed = parseFormat(format);
    if (parsed === null && format !== '')
      refuse(`has the unknown format ${quote(format)}. Use one such as 10.3e, 8.2f, 5d or F10.3.`);
    const input = inputs[index];
    return { index: input.index, format, ...fieldOf(input, parsed, refuse) };
  };

  const template: Template = [];
  const known = new Map<string, Placeholder>();
  let end = 0;
  for (const { 0: whole, 1: inner, 2: closing, index } of text.matchAll(MARK)) {
    if (whole !== BRACES && closing === undefined) {
      if (indexOf(inner.split(/[:\s]/, 1)[0]) >= 0)
        refuseAt(index, `${quote(whole)} is not closed. End it with }}.`);
      continue;
    }
    if (whole !== BRACES && !known.has(inner)) known.set(inner, placeholderOf(inner, index));
    template.push(text.slice(end, index), known.get(inner) ?? '{{');
    end = index + whole.length;
  }
  const single = known.size === 0 ? names.find((name) => text.includes(`{${name}}`)) : undefined;
  if (single !== undefined) {
    const fix = `Write {{${single}}}, or list the file under "inputs" to copy it as it is.`;
    refuseAt(
      text.indexOf(`{${single}}`),
      `single braces are left alone, so nothing is filled in. ${fix}`,
    );
  }
  return [...template, text.slice(end)];
}

/** The deck for a point, or the placeholder whose value does not fit. */
export function fillTemplate(template: Template, x: readonly number[]): string | Placeholder {
  let deck = '';
  for (const part of template) {
    const text = typeof part === 'string' ? part : part.print(x[part.index]);
    if (text === null) return part;
    deck += text;
  }
  return deck;
}

/** The lines that have a placeholder, counted from 0. */
export function filledLinesOf(template: Template): number[] {
  const lines = new Set<number>();
  let line = 0;
  for (const part of template) {
    if (typeof part === 'string') line += part.match(/\r\n?|\n/g)?.length ?? 0;
    else lines.add(line);
  }
  return [...lines];
}
