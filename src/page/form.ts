// The set-up form: a problem file's content, and the texts that are typed over it.
import { EvopError } from '../problem/errors';
import { parseProblemFile, type ProblemContent } from '../problem-files/content';
import type { Written, WrittenProblem } from '../problem-files/written';
import { parseTyped } from '../text/number-text';

/** What the form has no field for stays in `data`, and goes back into the problem as it was. */
export interface Entry {
  data: Written;
  typed: Record<string, string>;
}

export const LISTS = ['variables', 'objectives', 'constraints'] as const;
export type List = (typeof LISTS)[number];

export type Form = Record<List, Entry[]> & {
  name: string;
  options: Entry;
  rest: Written;
  /** Whether a trial measures limits and objectives together, once the form has a say in that. */
  isTogether?: boolean;
};

export const entryOf = (data: Written = {}): Entry => ({ data, typed: {} });

export function formOf(name: string, problem: WrittenProblem): Form {
  const { variables, objective, objectives, constraints = [], options, ...rest } = problem;
  return {
    name,
    variables: variables.map(entryOf),
    objectives: (objectives ?? [objective ?? {}]).map(entryOf),
    constraints: constraints.map(entryOf),
    options: entryOf(options),
    rest,
  };
}

export const blankForm = (): Form =>
  formOf('', {
    variables: [{}],
    objective: { sense: 'maximize' },
    options: { maxEvaluations: 30, noise: true },
  });

export function textAt({ data, typed }: Entry, key: string): string {
  const value = data[key];
  return typed[key] ?? (Array.isArray(value) ? value.join('; ') : String(value ?? ''));
}

const NUMBERS = [
  'min',
  'max',
  'step',
  'start',
  'equals',
  'tolerance',
  'batch',
  'maxEvaluations',
  'noise',
];

function numberAt(text: string, field: string): number {
  const value = parseTyped(text);
  if (typeof value === 'number') return value;
  throw new EvopError('invalid-spec', field, value);
}

/** A comma parts values only where no semicolon does, and a space follows it, as it does not in 0,5. */
const itemsOf = (text: string): string[] =>
  text
    .split(text.includes(';') ? ';' : /,\s/)
    .map((item) => item.trim())
    .filter(Boolean);

function valueAt(entry: Entry, key: string, field: string): unknown {
  const [text, isCategory] = [textAt(entry, key).trim(), textAt(entry, 'type') === 'categorical'];
  if (text === '') return undefined;
  if (key === 'values')
    return itemsOf(text).map((item) => (isCategory ? item : numberAt(item, field)));
  if (key === 'noise' && text === 'true') return true;
  return NUMBERS.includes(key) && !isCategory ? numberAt(text, field) : text;
}

function dataOf(entry: Entry, path: string): Written {
  const typed = Object.keys(entry.typed).map((key) => [key, valueAt(entry, key, `${path}.${key}`)]);
  return { ...entry.data, ...Object.fromEntries(typed) };
}

export const hasMeasuredLimit = ({ constraints }: Form): boolean =>
  constraints.some((entry) => textAt(entry, 'formula').trim() === '');

/** Throws an error whose field is the form's own path, such as `variables[0].min`. */
export function contentOf(form: Form): ProblemContent {
  const [variables, objectives, constraints] = LISTS.map((list) =>
    form[list].map((entry, i) => dataOf(entry, `${list}[${i}]`)),
  );
  const goal = objectives.length === 1 ? { objective: objectives[0] } : { objectives };
  const problem = {
    ...form.rest,
    variables,
    ...goal,
    constraints,
    options: dataOf(form.options, 'options'),
  };
  if (form.isTogether !== undefined || constraints.length === 0)
    Object.assign(problem, { combined: form.isTogether && hasMeasuredLimit(form) });
  try {
    return parseProblemFile(JSON.stringify(problem), 'form.json');
  } catch (error) {
    if (!(error instanceof EvopError) || !(error.cause instanceof EvopError)) throw error;
    const { code, field, detail } = error.cause;
    throw new EvopError(code, field.replace(/^objective(?=\.|$)/, 'objectives[0]'), detail);
  }
}
