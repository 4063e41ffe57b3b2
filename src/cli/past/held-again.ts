// Rows that a run has taken before, whose constraint values the sheet has since gained or corrected.
import type { Session } from '../../host/keeping/session';
import { tidied } from '../../machine/changes/judge';
import { numbersIn } from '../../problem/outputs';
import { pastPoint, type PastPoint } from '../../sheets/past-data';
import type { Observation, Reading } from '../../problem/types';
import { valuesIn } from '../by-hand/recorded';
import { planOf, type ProblemSource } from '../source';
import { commandFor } from '../terminal';
import { importsIn, valueKeyOf } from './held';
import { withComputedConstraints } from './lacking';
import { pointsIn } from './recorded-points';
import { valuesOfPoint } from './rework';

interface Holder {
  observation: Observation;
  ids: number[];
}

/** Whether each constraint value of the row is that of the observation. */
function agrees(source: ProblemSource, row: PastPoint, observation: Observation): boolean {
  const [given, held] = [valuesOfPoint(source, row), valuesIn(source.spec, observation)];
  return source.spec.constraints.every(({ name }) => {
    const [now, was] = [given.get(name), held.get(name)];
    return now === undefined || (was !== undefined && numbersIn(now)[0] === numbersIn(was)[0]);
  });
}

/** Pairs each row that no point of the run agrees with, with the point that it stands for. */
function disagreeing(
  source: ProblemSource,
  folder: string,
  rows: readonly PastPoint[],
): [PastPoint, Holder][] {
  const { observations, ids } = pointsIn(folder);
  const free = new Map<string, Holder[]>();
  observations.forEach((observation, i) => {
    const place = observation.x.join();
    if (observation.error === undefined)
      free.set(place, [...(free.get(place) ?? []), { observation, ids: ids[i] }]);
  });
  const claim = (row: PastPoint, fits: (held: Observation) => boolean): Holder | undefined => {
    const here = free.get(tidied(source, row.observation.x).join()) ?? [];
    const at = here.findIndex(({ observation }) => fits(observation));
    return at < 0 ? undefined : here.splice(at, 1)[0];
  };
  const hasValueOf = (row: PastPoint, held: Observation): boolean =>
    valueKeyOf(held) === valueKeyOf(row.observation);
  return rows
    .filter((row) => !claim(row, (held) => hasValueOf(row, held) && agrees(source, row, held)))
    .flatMap((row): [PastPoint, Holder][] => {
      // Its result may have been amended.
      const holder = claim(row, (held) => hasValueOf(row, held)) ?? claim(row, () => true);
      return holder && !agrees(source, row, holder.observation) ? [[row, holder]] : [];
    });
}

/** The row's constraint values, filled up with those that the run has, or that can be computed. */
async function merged(
  source: ProblemSource,
  row: PastPoint,
  held: Observation,
): Promise<Observation['constraints']> {
  const { spec } = source;
  const plan = planOf(source);
  const [given, had] = [valuesOfPoint(source, row), valuesIn(spec, held)];
  const readings = spec.constraints.map(
    ({ name }) => given.get(name) ?? (plan?.formulas.has(name) ? undefined : had.get(name)),
  ) as (Reading | undefined)[];
  const point = pastPoint({ ...held, constraints: undefined }, spec.constraints, readings);
  return (await withComputedConstraints(source, [point]))[0].constraints;
}

export async function updateConstraints(
  session: Session,
  source: ProblemSource,
  folder: string,
  rows: readonly PastPoint[],
): Promise<string[]> {
  if (rows.length === 0) return [];
  const imports = importsIn(folder);
  const corrections = new Map<number, Omit<Observation, 'x'>>();
  const [filled, corrected, kept]: number[][] = [[], [], []];
  for (const [row, { observation, ids }] of disagreeing(source, folder, rows)) {
    const id = ids[0] || ids[1];
    const first = imports.get(id);
    const had = observation.constraints !== undefined;
    // What was told or amended outranks a sheet that has not changed.
    const isOutranked = !first || (first.constraints && agrees(source, row, first));
    const constraints = isOutranked ? undefined : await merged(source, row, observation);
    if (constraints) corrections.set(id, { constraints });
    if (constraints) (had ? corrected : filled).push(id);
    else if (had) kept.push(id);
  }
  await session.amendAll(corrections);
  const amend = commandFor('amend', folder, 'ID name=value');
  const notes: [number[], string][] = [
    [filled, `Filled in the constraint values of: point ${filled.join(', ')}.`],
    [corrected, `Corrected the constraint values of: point ${corrected.join(', ')}.`],
    [
      kept,
      `The sheet has other constraint values than the run, which keeps its own, at: point ${kept.join(', ')}. To change them: ${amend}`,
    ],
  ];
  return notes.filter(([{ length }]) => length > 0).map(([, note]) => note);
}
