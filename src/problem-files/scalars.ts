// A file's scalars are read as text. Here each gets the type that its place calls for. What does not
// fit stays text, for the checks to refuse.
import { controlsShape } from '../problem/options';
import { isObject } from '../problem/schema';
import type { Label } from '../problem/types';
import { parseNumber } from '../text/number-text';
import { Quoted } from './yaml-source';

const NUMBER_KEYS = new Set([
  ...['min', 'max', 'start', 'step', 'values', 'equals', 'tolerance', 'coefficients'],
  ...[
    'timeout',
    'count',
    'noise',
    'seed',
    'maxEvaluations',
    'maxPoints',
    'target',
    'patience',
    'batch',
  ],
  ...Object.keys(controlsShape),
]);
const FLAG_KEYS = new Set(['absoluteSigma', 'combined', 'finiteDifferences', 'noise', 'residuals']);
const WORD_KEYS = new Set(['type', 'sense', 'strategy', 'scale', 'schedule', 'keep', 'pick']);
const NAME_KEYS = new Set(['name', 'outputs']);
const VERBATIM_KEYS = new Set([
  'label',
  'command',
  'after',
  'pattern',
  'failIf',
  'expect',
  'column',
]);
const MAY_BE_EMPTY = new Set([
  ...['constraints', 'programs', 'options', 'controls', 'linear', 'templates', 'inputs', 'unit'],
  'env',
]);
/** Under these, the keys are the user's own names, and each value has the type of this key. */
const NAMED_VALUES = new Map([
  ['coefficients', 'coefficients'],
  ['outputs', 'place'],
  ['templates', 'file'],
  ['env', 'command'],
  ['when', 'label'],
]);
/** One of these may stand for a list of one. */
const LIST_KEYS = new Set(['inputs', 'keep', 'failIf', 'expect', 'dependsOn']);
const DEEPEST_FIELD = 5;

const isNull = (text: string): boolean => /^\s*(null|~)\s*$/i.test(text);
const textOf = (item: unknown): unknown => (item instanceof Quoted ? item.text : item);

function typedScalar(text: string, key: string): unknown {
  if (VERBATIM_KEYS.has(key)) return text;
  if (NAME_KEYS.has(key)) return text.trim().normalize();
  const word = text.trim().toLowerCase();
  if (isNull(text) || (word === '' && (MAY_BE_EMPTY.has(key) || key === 'place'))) return undefined;
  if (FLAG_KEYS.has(key) && ['true', 'false', 'yes', 'no'].includes(word))
    return word === 'true' || word === 'yes';
  if (NUMBER_KEYS.has(key)) return parseNumber(text) ?? text;
  return WORD_KEYS.has(key) ? word.replace(/imise$/, 'imize') : text;
}

/**
 * Labels stay as they were written: `no`, `007` and `1.10` are text. Unquoted numbers are numbers
 * only if all of them print back the same, and in JSON, which has no doubt about types.
 */
function typedLabels(items: unknown[], isJson: boolean): unknown[] {
  const numberIn = (item: unknown): number | undefined =>
    typeof item === 'string' && /\d/.test(item) ? parseNumber(item) : undefined;
  const keepsSpelling = (item: unknown): boolean => String(numberIn(item) ?? item) === String(item);
  const hasNumbers =
    isJson || items.every((item) => typeof item !== 'string' || keepsSpelling(item));
  return items.map((item): Label | unknown => {
    if (item === 'true' || item === 'false') return item === 'true';
    return (hasNumbers ? numberIn(item) : undefined) ?? textOf(item);
  });
}

/** A property is a quantity more often than a label, so 2.1e5 is a number unless it is quoted. */
function typedProperties(given: unknown): unknown {
  if (!isObject(given)) return textOf(given);
  const typedValue = (item: unknown): unknown =>
    isNull(String(item)) || item === '' ? null : typedLabels([item], true)[0];
  const entries = Object.entries(given).map(([name, list]) => [
    name.trim().normalize(),
    Array.isArray(list) ? list.map(typedValue) : textOf(list),
  ]);
  return Object.fromEntries(entries);
}

function typedCategory(given: Record<string, unknown>, isJson: boolean): object {
  const { start } = given;
  const values = Array.isArray(given.values) ? typedLabels(given.values, isJson) : given.values;
  const isLabel = Array.isArray(values) && values.includes(start);
  return {
    values,
    properties: typedProperties(given.properties),
    start: typeof start === 'string' && isNull(start) && !isLabel ? undefined : start,
  };
}

/** YAML reads an unquoted {name} as a map with one empty key. */
function unbraced(argument: unknown): unknown {
  const entries = isObject(argument) ? Object.entries(argument) : [];
  return entries.length === 1 && entries[0][1] === null ? `{${entries[0][0]}}` : argument;
}

export function typed(given: unknown, isJson: boolean, key = '', depth = 0): unknown {
  const data = textOf(given);
  const inner = (item: unknown, as: string): unknown => typed(item, isJson, as, depth + 1);
  if (isJson && key === 'name' && data === 'null') return undefined;
  if (typeof data === 'string') return typedScalar(data, key);
  if (depth > DEEPEST_FIELD) return data;
  if (Array.isArray(data))
    return data.map((item) => inner(key === 'command' ? unbraced(item) : item, key));
  if (!isObject(data)) return data;
  const each = NAMED_VALUES.get(key);
  const entries = Object.entries(data).map(([name, value]) => {
    if (each) return [key === 'templates' ? name : name.trim().normalize(), inner(value, each)];
    const read = inner(value, name);
    return [name, LIST_KEYS.has(name) && typeof read === 'string' ? [read] : read];
  });
  const fields = Object.fromEntries(entries) as Record<string, unknown>;
  const isCategory = key === 'variables' && fields.type === 'categorical';
  return isCategory ? { ...fields, ...typedCategory(data, isJson) } : fields;
}
