// A recorded value of a formula is only as good as the formula that made it.
import type { Named } from '../formulas/formula-solver';
import { sumOfSquares } from '../problem/goal';
import { numbersIn, OBJECTIVE, RESIDUALS, type Formulas, type Output } from '../problem/outputs';
import { counted } from '../text/format';
import type { Model } from './model';
import { isSame, labelsOf } from './named';
import type { PastRow } from './past-rows';

/** Formulas by name. */
export interface Doubts {
  /** To compute again, where what they read was recorded. */
  doubtful: string[];
  /** Of those, the ones whose old values are dropped where it was not. */
  changed: string[];
}

export interface Reworked {
  values: Named;
  /** The results that now have another value, and those whose value was dropped. */
  differing: string[];
  dropped: string[];
}

/** The formulas that are meant, and those that read them. */
function formulasAfter({ solver: { plan } }: Model, isMeant: (name: string) => boolean): string[] {
  const all = [...(plan?.formulas.keys() ?? [])];
  const meant = all.filter(isMeant);
  return all.filter((name) => meant.includes(name) || plan?.dependsOn(name, meant));
}

/** A sheet does not say which formulas made it. One that evop wrote has all that they read, and so shows it. */
export function doubtsOfSheet(model: Model, rows: readonly PastRow[], isHistory: boolean): Doubts {
  const { plan } = model.solver;
  const doubts = { doubtful: formulasAfter(model, () => true), changed: [] };
  if (!plan || !isHistory) return doubts;
  const differing = new Set(rows.flatMap((row) => rework(model, doubts, row).differing));
  const held = new Set(rows.flatMap(({ values }) => [...values.keys()]));
  const isUnfounded = (name: string): boolean =>
    [...plan.sourcesOf([name])].some((each) => !held.has(each));
  const changed = formulasAfter(model, (name) => differing.has(name) || isUnfounded(name));
  return { ...doubts, changed };
}

/** Gives a trial the values that today's formulas make of its settings and outputs. */
export function rework(
  model: Model,
  { doubtful, changed }: Doubts,
  { x, values: had }: PastRow,
): Reworked {
  if (doubtful.length === 0) return { values: had, differing: [], dropped: [] };
  const sound = new Map([...had].filter(([name]) => !doubtful.includes(name)));
  const computed = model.solver.formulasAt(x, sound);
  // Of a fit, a sheet may have only the sum of the squares.
  const isSum = (name: string): boolean =>
    name === RESIDUALS && model.spec.residuals === true && !had.has(name) && had.has(OBJECTIVE);
  const held = doubtful.filter((name) => had.has(name) || isSum(name));
  const dropped = held.filter((name) => !computed.has(name) && changed.includes(name));
  const differing = held.filter((name) => {
    const now = computed.get(name);
    if (now === undefined) return false;
    return isSum(name)
      ? !isSame(had.get(OBJECTIVE), sumOfSquares(numbersIn(now)))
      : !isSame(had.get(name), now);
  });
  const values = new Map(had);
  for (const name of [...dropped, ...differing]) values.delete(isSum(name) ? OBJECTIVE : name);
  for (const name of differing) values.set(name, computed.get(name) as Output);
  return { values, differing, dropped };
}

export function reworkNotes({ spec }: Model, all: readonly Reworked[]): string[] {
  const about = (key: 'differing' | 'dropped'): [string, string] | null => {
    const lists = all.map((each) => each[key]).filter(({ length }) => length > 0);
    const names = labelsOf(spec, [...new Set(lists.flat())]);
    return lists.length > 0 ? [names.join(', '), counted(lists.length, 'point')] : null;
  };
  const [differing, dropped] = [about('differing'), about('dropped')];
  return [
    differing && `Computed ${differing[0]} again at ${differing[1]}, which gave other values.`,
    dropped &&
      `Dropped ${dropped[0]} at ${dropped[1]}, where no value follows from what was recorded.`,
  ].filter((note) => note !== null);
}

/** What has changed in the code that computes a study's values. */
export interface CodeChange {
  /** Every formula, program and file, by the names that a person knows. */
  names: string[];
  doubts: Doubts;
  /** Those that are no formulas. */
  programs: string[];
}

export const formulaKey = (name: string): string => `the formula for ${name}`;

/** `names` are those that differ, and `was` is the earlier fingerprint, in which each formula has its key. */
export function codeChangeOf(
  model: Model,
  names: string[],
  was: Record<string, unknown>,
): CodeChange {
  const differs = (name: string): boolean => names.includes(formulaKey(name));
  const doubts = {
    doubtful: formulasAfter(model, differs),
    changed: formulasAfter(model, (name) => differs(name) && Object.hasOwn(was, formulaKey(name))),
  };
  return { names, doubts, programs: names.filter((name) => !name.startsWith(formulaKey(''))) };
}

export function changeOfFormulas(model: Model, earlier: Formulas = {}): CodeChange | null {
  const [was, now] = [earlier, model.formulas ?? earlier].map((formulas) =>
    Object.fromEntries(
      Object.entries(formulas).map(([name, text]) => [formulaKey(name), String(text)]),
    ),
  );
  const names = Object.keys({ ...was, ...now }).filter((name) => was[name] !== now[name]);
  return names.length > 0 ? codeChangeOf(model, names, was) : null;
}
