import type { Role } from '../../machine/changes/amend';
import type { Output } from '../../problem/outputs';
import { pastPoint } from '../../sheets/past-data';
import { goalsOf, outputsFor } from '../../formulas/plan';
import type { CheckedSpec } from '../../problem/spec';
import { likelyMeant } from '../../problem/spelling';
import type { Observation, Reading } from '../../problem/types';
import { valuesOf } from '../../problem/variables/labels';
import {
  allMeasuredByHand,
  answerOf,
  answerTold,
  goalOf,
  measuredByHand,
  type Measurements,
} from '../by-hand/measuring';
import { checkResidualCount, valuesAt } from '../by-hand/recorded';
import { readFailure, readId, readMeasurements, refuseTyped } from '../by-hand/typed';
import { quantityOf, withUnit } from '../display/units';
import type { Flags } from '../flags';
import { withComputedConstraints } from '../past/lacking';
import { reopen } from '../runs/reopen';
import { planOf, type ProblemSource } from '../source';
import { commandFor } from '../terminal';

interface AmendFlags extends Flags {
  failed?: boolean | string;
  withdraw?: boolean;
}

/** What may be typed for an id. A point from elsewhere takes its result alone, or with its constraints. */
function namesFor(source: ProblemSource, role: Role, typed: readonly string[]): string[] {
  const { spec } = source;
  if (role !== 'known') {
    const byHand = measuredByHand(source, role);
    return byHand.length > 0 ? byHand : outputsFor(spec, role);
  }
  const isByName = typed.some((word) => word.includes('='));
  const asTold = allMeasuredByHand(source);
  if (!isByName && !spec.residuals && typed.length > 0 && typed.length === asTold.length)
    return asTold;
  const isResultAlone = spec.residuals || typed.length <= goalsOf(spec).length;
  if (isResultAlone && !isByName) return goalsOf(spec);
  return outputsFor({ ...spec, combined: true }, 'constraints');
}

/** For a point from elsewhere: each part of which something changed, filled up with what it had. */
async function partsOf(
  source: ProblemSource,
  x: number[],
  changed: readonly string[],
  values: Measurements,
): Promise<Omit<Observation, 'x'>> {
  const { spec } = source;
  const [goals, limits] = [goalsOf(spec), spec.constraints.map(({ name }) => name)];
  const isChanged = (name: string): boolean => changed.includes(name);
  if (goals.some(isChanged)) requireAll(spec, goals, values);
  const goal = goals.some(isChanged) ? goalOf(spec, values) : {};
  if (!limits.some(isChanged)) return goal;
  const readings = limits.map((name) => values.get(name) as Reading | undefined);
  const [{ constraints }] = await withComputedConstraints(source, [
    pastPoint({ x }, spec.constraints, readings),
  ]);
  if (constraints === undefined) requireAll(spec, limits, values);
  return { ...goal, constraints };
}

function requireAll(spec: CheckedSpec, names: readonly string[], values: Measurements): void {
  const missing = names
    .filter((name) => !values.has(name))
    .map((name) => quantityOf(spec, name).name);
  if (missing.length > 0)
    refuseTyped(
      'VALUE',
      `the point has no ${missing.join(', ')} yet. Give that too, as name=value.`,
    );
}

/** A typed number takes the place of a reading's value, and leaves the limits that came with it. */
function overlaid(had: Measurements, typed: Measurements): Map<string, Output> {
  const values = new Map(had);
  for (const [name, value] of typed) {
    const old = had.get(name);
    const hasLimits = typeof old === 'object' && !Array.isArray(old);
    values.set(name, hasLimits ? { ...old, value: value as number } : value);
  }
  return values;
}

/** Computes anew each formula that reads a typed value, and returns their names. */
function recompute(
  source: ProblemSource,
  x: number[],
  typed: readonly string[],
  values: Map<string, Output>,
): string[] {
  const plan = planOf(source);
  if (plan === undefined) return [];
  const stale = [...plan.formulas.keys()].filter(
    (name) => !typed.includes(name) && plan.dependsOn(name, typed),
  );
  const had = stale.filter((name) => values.delete(name));
  for (const name of stale) {
    const value = plan.finiteValueOf(name, x, new Map(values));
    if (value !== undefined) values.set(name, value);
    else if (had.includes(name))
      refuseTyped(
        'VALUE',
        `${quantityOf(source.spec, name).name} follows from it, and cannot be computed from what was recorded. Give that too, as ${name}=value.`,
      );
  }
  return stale.filter((name) => values.has(name));
}

function describe(spec: CheckedSpec, names: readonly string[], values: Measurements): string {
  const text = (value: Output): string =>
    typeof value === 'number'
      ? String(value)
      : Array.isArray(value)
        ? value.join(' ')
        : text(value.value);
  const held = names.filter((name) => values.has(name));
  return held
    .map((name) => `${quantityOf(spec, name).name} ${text(values.get(name) as Output)}`)
    .join(', ');
}

const MOST_SETTINGS = 12;

/** By these, a user sees whether it was the point that they meant. */
function settingsOf({ variables }: CheckedSpec, x: readonly number[]): string {
  const values = valuesOf(variables, x);
  const shown = variables
    .slice(0, MOST_SETTINGS)
    .map(({ name, unit }) => `${name} ${withUnit(`${values[name]}`, unit)}`);
  return `It is the one at ${shown.join(', ')}${variables.length > MOST_SETTINGS ? ', …' : '.'}`;
}

function refuseSettings(source: ProblemSource, folder: string, id: number, words: string[]): void {
  const { spec } = source;
  const results = outputsFor({ ...spec, combined: true }, 'constraints');
  const taken = results.map((name) => quantityOf(spec, name).name);
  const settings = spec.variables.map(({ name }) => name).filter((name) => !taken.includes(name));
  const names = words.flatMap((word) => /^(?:--at=)?(.+)=/.exec(word)?.[1] ?? []);
  const isSetting = (name: string): boolean =>
    !taken.includes(name) && settings.includes(likelyMeant(name, [...taken, ...settings]) ?? name);
  const setting = names.find(isSetting);
  if (setting === undefined && !words.includes('--at')) return;
  const right =
    allMeasuredByHand(source).length > 0
      ? commandFor('tell', folder, `${id} VALUE --again --at ${setting ?? 'name'}=…`)
      : commandFor('add', folder, 'FILE.csv');
  const wrong = commandFor('amend', folder, `${id} --withdraw`);
  refuseTyped(
    setting ?? '--at',
    `a point's settings cannot be amended. Record the right ones with "${right}", and then take this one back with "${wrong}".`,
  );
}

export function amend(
  folder: string,
  word: string,
  words: string[],
  flags: AmendFlags,
): Promise<number> {
  return reopen(folder, flags, (source) => async ({ session, signal }) => {
    const { spec } = source;
    const id = readId(word);
    const error = readFailure(flags.failed, words);
    if (flags.withdraw && (error !== null || words.length > 0))
      refuseTyped('--withdraw', 'cannot stand beside a value or --failed. Give one or the other.');
    const { role, x } = await session.find(id);
    refuseSettings(source, folder, id, words);
    const had = valuesAt(session.state, id);
    const names = namesFor(source, role, words);
    const change = (changed: readonly string[], now: string): string[] => {
      const before = describe(spec, changed, had);
      return [`Point ${id} ${before && `had ${before}, and `}${now}.`, settingsOf(spec, x)];
    };
    if (flags.withdraw || error !== null) {
      await session.amend(id, error === null ? null : { error });
      return change(names, error === null ? 'is withdrawn' : 'now counts as failed');
    }
    const typed = readMeasurements(spec, names, words, true);
    checkResidualCount(session.state, typed, id);
    const values = overlaid(had, typed);
    const isByHand = role !== 'known' && measuredByHand(source, role).length > 0;
    const changed = [...typed.keys()];
    if (!isByHand) changed.push(...recompute(source, x, changed, values));
    if (role === 'known') {
      await session.amend(id, await partsOf(source, x, changed, values));
    } else {
      requireAll(spec, names, values);
      const request = { id, kind: role, x };
      const given = new Map([...values].filter(([name]) => names.includes(name)));
      await session.amend(
        id,
        isByHand
          ? await answerTold(source, request, given, signal)
          : answerOf(spec, request, given),
      );
    }
    return change(changed, `now has ${describe(spec, changed, values)}`);
  });
}
