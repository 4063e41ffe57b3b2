// What a person types after `tell` and `amend`.
import { RESIDUALS } from '../../problem/outputs';
import { parseNumber } from '../../text/number-text';
import { EvopError, quote } from '../../problem/errors';
import { indexOfLabel } from '../../problem/variables/labels';
import type { CheckedSpec } from '../../problem/spec';
import { asKnown, suggestion } from '../../problem/spelling';
import { quantityOf } from '../display/units';
import type { Measurements } from './measuring';

export function refuseTyped(field: string, detail: string): never {
  throw new EvopError('invalid-evaluation', field, `${detail} Nothing was recorded.`);
}

function numberIn(text: string, field: string, otherwise: string): number {
  const value = parseNumber(text) ?? NaN;
  if (Number.isFinite(value)) return value;
  const fix = text.includes(',') ? 'Write a decimal point, and no comma.' : otherwise;
  refuseTyped(field, `${quote(text)} is not a finite number. ${fix}`);
}

/**
 * Reads numbers in the order of `names`, or name=number in any order. Residuals are all the numbers
 * that the other names leave. With `isPartial`, values given by name need not be all.
 */
export function readMeasurements(
  spec: CheckedSpec,
  names: readonly string[],
  typed: readonly string[],
  isPartial = false,
): Measurements {
  const refuse = (detail: string): never => refuseTyped('VALUE', detail);
  const shown = (name: string): string => quantityOf(spec, name).name;
  const isList = (name: string): boolean => name === RESIDUALS && spec.residuals === true;
  const spare = Math.max(0, typed.length - names.length);
  const slots = names.flatMap((name) => Array<string>(isList(name) ? 1 + spare : 1).fill(name));
  const flag = typed.find((word) => word.startsWith('--'));
  if (flag) refuseTyped(flag.split('=')[0], 'is not a flag of this command. See its --help.');
  const isByName = typed.length > 0 && typed.every((word) => word.includes('='));
  if (typed.length !== slots.length && !(isPartial && isByName))
    refuse(
      `give ${names.length} (${names.map(shown).join(', ')}), or --failed; you gave ${typed.length}.`,
    );
  const label = spec.objectiveLabel?.name;
  const known = label && names.includes('objective') ? [...names, label] : names;
  const isMixed = !isByName && names.some(isList) && typed.some((word) => word.includes('='));
  const values = new Map<string, number | number[]>();
  typed.forEach((word, index) => {
    const split = word.lastIndexOf('=');
    const given =
      split >= 0 ? asKnown(word.slice(0, split), known) : isMixed ? RESIDUALS : slots[index];
    if (!known.includes(given))
      refuse(`${quote(given)} is not asked for. ${suggestion(given, known)}`);
    const name = names.includes(given) ? given : 'objective';
    const value = numberIn(word.slice(split + 1), 'VALUE', 'If the trial gave none, use --failed.');
    if (values.has(name) && !isList(name)) refuse(`${quote(given)} is given twice.`);
    if (!isList(name)) values.set(name, value);
    else if (values.has(name)) (values.get(name) as number[]).push(value);
    else values.set(name, [value]);
  });
  const missing = isPartial ? undefined : names.find((name) => !values.has(name));
  return missing === undefined ? values : refuse(`${quote(shown(missing))} is missing.`);
}

/** The point with the settings that were given to `--at` as name=value. */
export function readPoint(
  { variables }: CheckedSpec,
  asked: readonly number[],
  typed: readonly string[],
): number[] {
  const refuse = (detail: string): never => refuseTyped('--at', detail);
  const names = variables.map(({ name }) => name);
  const x = asked.slice();
  const seen = new Set<number>();
  for (const word of typed) {
    // A name or a label may itself hold an equals sign.
    const splits = [...word.matchAll(/=/g)].map(({ index }) => index);
    if (splits.length === 0)
      refuse(`write it as name=value, such as ${names[0]}=…, not ${quote(word)}.`);
    const nameBefore = (split: number): string => asKnown(word.slice(0, split).trim(), names);
    const split = splits.find((each) => names.includes(nameBefore(each))) ?? splits[0];
    const [name, text] = [nameBefore(split), word.slice(split + 1)];
    const i = names.indexOf(name);
    if (i < 0) refuse(`${quote(name)} is not a variable. ${suggestion(name, names)}`);
    if (seen.has(i)) refuse(`${quote(name)} is given twice.`);
    seen.add(i);
    const variable = variables[i];
    x[i] =
      variable.type !== 'categorical'
        ? numberIn(text, '--at', 'Give one name=value for each --at, with no unit.')
        : (indexOfLabel(variable, text) ??
          refuse(
            `${quote(text)} is not a value of ${quote(name)}. ${suggestion(text, variable.values.map(String))}`,
          ));
  }
  return x;
}

export function readId(text: string): number {
  if (/^\s*\d{1,15}\s*$/.test(text)) return Number(text);
  refuseTyped('ID', `must be the number of a point, not ${quote(text)}.`);
}

/** The reason that was given to `--failed`, or null if the trial did not fail. */
export function readFailure(
  failed: boolean | string | undefined,
  typed: readonly string[],
): string | null {
  if (failed === undefined) return null;
  if (typed.length > 0)
    refuseTyped('--failed', 'cannot stand beside a value. Give one or the other.');
  return typeof failed === 'string' ? failed : 'reported as failed';
}
