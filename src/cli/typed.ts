// What a person types after `tell` and `amend`, by name. The study checks what it means.
import { EvopError, quote } from '../problem/errors';
import { RESIDUALS } from '../problem/outputs';
import type { CheckedSpec } from '../problem/spec';
import { asKnown, suggestion } from '../problem/spelling';
import type { Label } from '../problem/types';
import { labelsOf } from '../study';
import { parseTyped } from '../text/number-text';

export function refuseTyped(field: string, detail: string): never {
  throw new EvopError('invalid-evaluation', field, `${detail} Nothing was recorded.`);
}

function numberIn(text: string, field: string, otherwise = ''): number {
  const value = parseTyped(text);
  return typeof value === 'number' ? value : refuseTyped(field, `${value}${otherwise}`);
}

/**
 * Reads name=number, or bare numbers for the names that `inOrder` gives. Residuals are all the
 * numbers that the other names leave. With `known`, any other name is refused.
 */
export async function readResults(
  spec: CheckedSpec,
  words: readonly string[],
  inOrder: (numbers: number[]) => Promise<string[]>,
  known?: readonly string[],
): Promise<Record<string, number | number[]>> {
  const refuse = (detail: string): never => refuseTyped('VALUE', detail);
  const flag = words.find((word) => word.startsWith('--'));
  if (flag) refuseTyped(flag.split('=')[0], 'is not a flag of this command. See its --help.');
  const isList = (name: string): boolean => name === RESIDUALS && spec.residuals === true;
  const named = words.filter((word) => word.includes('=')).length;
  const isByName = named > 0 && (named === words.length || spec.residuals);
  const names = isByName ? [] : await inOrder(words.map((word) => Number(parseTyped(word))));
  const spare = Math.max(0, words.length - names.length);
  const slots = names.flatMap((name) => Array<string>(isList(name) ? 1 + spare : 1).fill(name));
  if (!isByName && words.length !== slots.length)
    refuse(
      `give ${names.length} (${labelsOf(spec, names).join(', ')}), or each as name=value, or --failed; you gave ${words.length}.`,
    );
  const values = new Map<string, number | number[]>();
  words.forEach((word, index) => {
    const split = word.lastIndexOf('=');
    const name =
      split < 0 ? (slots[index] ?? RESIDUALS) : asKnown(word.slice(0, split), known ?? []);
    if (known && !known.includes(name))
      refuse(`${quote(name)} is not asked for. ${suggestion(name, known)}`);
    const value = numberIn(
      word.slice(split + 1),
      'VALUE',
      ' If the trial gave none, use --failed.',
    );
    if (values.has(name) && !isList(name)) refuse(`${quote(name)} is given twice.`);
    if (isList(name) && values.has(name)) (values.get(name) as number[]).push(value);
    else values.set(name, isList(name) ? [value] : value);
  });
  return Object.fromEntries(values);
}

/** The settings that were given as name=value. */
export function readSettings(
  { variables }: CheckedSpec,
  words: readonly string[],
  field = '--at',
): Record<string, Label> {
  const names = variables.map(({ name }) => name);
  const settings = new Map<string, Label>();
  for (const word of words) {
    // A name or a label may itself hold an equals sign.
    const splits = [...word.matchAll(/=/g)].map(({ index }) => index);
    if (splits.length === 0)
      refuseTyped(field, `write it as name=value, such as ${names[0]}=…, not ${quote(word)}.`);
    const nameBefore = (split: number): string => asKnown(word.slice(0, split).trim(), names);
    const split = splits.find((each) => names.includes(nameBefore(each))) ?? splits[0];
    const [name, text] = [nameBefore(split), word.slice(split + 1)];
    if (settings.has(name)) refuseTyped(field, `${quote(name)} is given twice.`);
    const isNumber = variables.some((each) => each.name === name && each.type !== 'categorical');
    settings.set(name, isNumber ? numberIn(text, field) : text);
  }
  return Object.fromEntries(settings);
}

export function readId(text = ''): number {
  if (/^\s*\d{1,15}\s*$/.test(text)) return Number(text);
  refuseTyped('ID', `must be the number of a trial, not ${quote(text)}.`);
}

/** The reason that was given to `--failed`, or null if the trial did not fail. */
export function readFailure(
  failed: boolean | string | undefined,
  words: readonly string[],
): string | null {
  if (failed === undefined) return null;
  if (words.length > 0)
    refuseTyped('--failed', 'cannot stand beside a value. Give one or the other.');
  return typeof failed === 'string' ? failed : '';
}
