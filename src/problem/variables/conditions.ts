// Variables that exist only for some labels of others. Elsewhere a variable is idle: x holds its
// start, so that designs that differ only there are one point.
import { quote, refuseSpec } from '../errors';
import { isObject } from '../schema';
import { asKnown, suggestion } from '../spelling';
import type { CategoricalVariable, Condition, DeclaredVariable, Label } from '../types';
import { indexOfLabel, nameOf } from './labels';
import type { CheckedVariable } from './variable';

const NONE: ReadonlySet<number> = new Set();

/** The indices of the variables that do not apply at x. They need not be in their normal form. */
export function idleAt(
  variables: readonly DeclaredVariable[],
  x: readonly number[],
): ReadonlySet<number> {
  if (!variables.some(({ when }) => when)) return NONE;
  const names = variables.map(nameOf);
  const verdicts: (boolean | undefined)[] = [];
  const applies = (i: number): boolean =>
    (verdicts[i] ??= Object.entries(variables[i].when ?? {}).every(([name, labels]) => {
      const k = names.indexOf(asKnown(name, names));
      const isChosen = (label: Label): boolean =>
        indexOfLabel(variables[k] as CategoricalVariable, label) === Math.round(x[k]);
      return [labels].flat().some(isChosen) && applies(k);
    }));
  return new Set(names.flatMap((_, i) => (applies(i) ? [] : i)));
}

/** Such as `cooler is fan or blower`. */
export function describeCondition(when: Condition): string {
  return Object.entries(when)
    .map(([name, labels]) => `${name} is ${[labels].flat().join(' or ')}`)
    .join(' and ');
}

function checkLabels(given: unknown, chooser: CheckedVariable, field: string): Label[] {
  if (chooser.type !== 'categorical') {
    const fix = `${quote(chooser.name)} has no labels. Give it type "categorical" and values, which may be numbers.`;
    refuseSpec(field, fix);
  }
  const list: unknown[] = Array.isArray(given) ? given : [given];
  if (list.length === 0)
    refuseSpec(field, 'lists no label, so the variable would never apply. Give one or more.');
  const indices = list.map((label) => {
    const isLabel = ['string', 'number', 'boolean'].includes(typeof label);
    const index = isLabel ? indexOfLabel(chooser, label as Label) : null;
    if (index !== null) return index;
    const fix = suggestion(String(label), chooser.values.map(String));
    refuseSpec(field, `${quote(label)} is not a value of ${quote(chooser.name)}. ${fix}`);
  });
  const chosen = new Set(indices);
  return chooser.values.filter((_, index) => chosen.has(index));
}

function checkCondition(
  given: unknown,
  variables: readonly CheckedVariable[],
  field: string,
): Condition {
  if (!isObject(given) || Object.keys(given).length === 0) {
    const fix = `must give a category and its labels, such as { cooler: ["fan"] }, not ${quote(given)}.`;
    refuseSpec(field, fix);
  }
  const names = variables.map(({ name }) => name);
  const entries = Object.entries(given).map(([key, labels]) => {
    const chooser = variables[names.indexOf(asKnown(key, names))];
    if (!chooser) refuseSpec(`${field}.${key}`, `is not a variable. ${suggestion(key, names)}`);
    return [chooser.name, checkLabels(labels, chooser, `${field}.${key}`)];
  });
  return Object.fromEntries(entries) as Condition;
}

type Needs = Map<string, readonly Label[]>;

/** Refuses a circle, and a variable whose conditions, with those of its categories, exclude each other. */
function checkReachable(variables: readonly CheckedVariable[]): void {
  const names = variables.map(({ name }) => name);
  const known: Needs[] = [];
  const needsOf = (i: number, path: readonly number[]): Needs => {
    const field = `variables[${i}].when`;
    if (path.includes(i)) {
      const circle = [...path.slice(path.indexOf(i)), i].map((k) => quote(names[k]));
      refuseSpec(field, `goes in a circle: ${circle.join(' needs ')}. Remove one of these.`);
    }
    if (known[i]) return known[i];
    const needs: Needs = new Map();
    for (const [name, own] of Object.entries(variables[i].when ?? {})) {
      const inherited = needsOf(names.indexOf(name), [...path, i]);
      for (const [key, labels] of [[name, [own].flat()] as const, ...inherited]) {
        const shared = labels.filter((label) => needs.get(key)?.includes(label) ?? true);
        if (shared.length === 0)
          refuseSpec(field, `can never hold: it needs different labels of ${quote(key)} at once.`);
        needs.set(key, shared);
      }
    }
    return (known[i] = needs);
  };
  variables.forEach((_, i) => needsOf(i, []));
}

/** The variables, each with its `when` in normal form: lists of labels, in their category's order. */
export function withConditions(
  variables: readonly CheckedVariable[],
  given: readonly { when?: unknown }[],
): CheckedVariable[] {
  const conditional = variables.map((variable, i) => {
    const { when } = given[i];
    if (when === undefined) return variable;
    return { ...variable, when: checkCondition(when, variables, `variables[${i}].when`) };
  });
  checkReachable(conditional);
  return conditional;
}
