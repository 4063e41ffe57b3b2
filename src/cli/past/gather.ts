// Points from elsewhere, for `run --from` and `add`, with an account of what became of them.
import { statSync } from 'node:fs';
import { checkObservations } from '../../machine/answers/check-observations';
import { pointsOfRun } from '../../sheets/from-run';
import type { PastData, PastPoint } from '../../sheets/past-data';
import { orElse } from '../../node/text/files';
import { EvopError } from '../../problem/errors';
import type { CheckedSpec } from '../../problem/spec';
import type { Observation } from '../../problem/types';
import { counted } from '../../report/format';
import { planOf, type ProblemSource } from '../source';
import { canBeResult } from '../runs/advice';
import { readRecord } from '../runs/run-record';
import { Held } from './held';
import { withComputedConstraints } from './lacking';
import { outputsIn, pointsIn } from './recorded-points';
import { doubtsOfSheet, doubtsSince, reworker, reworkNotes, type Doubts } from './rework';

function readPast(source: ProblemSource, path: string): [PastData, Doubts] {
  const { spec } = source;
  if (orElse(() => statSync(path).isDirectory(), false)) {
    const run = pointsIn(path);
    const doubts = doubtsSince(
      source,
      orElse(() => readRecord(path).fingerprint, {}),
    );
    const outputs = doubts.stale.length > 0 ? outputsIn(path, run.ids) : undefined;
    return [pointsOfRun(spec, { path, ...run, outputs }), doubts];
  }
  const { readSheet } =
    require('../../sheets/from-sheet') as typeof import('../../sheets/from-sheet');
  const data = readSheet(spec, path, planOf(source));
  return [data, doubtsOfSheet(source, data)];
}

function caveats(spec: CheckedSpec, taken: readonly Observation[]): [number, string][] {
  const isAllowed = canBeResult(spec);
  const done = taken.filter(({ error }) => error === undefined);
  const unchecked = spec.constraints.length > 0 ? done.filter((each) => !each.constraints) : [];
  return [
    [taken.length - done.length, 'Failed: #.'],
    [
      unchecked.length,
      'With no constraint values, or not all: #. Such a point guides the search, and can be the result only once its constraints are checked.',
    ],
    [
      done.filter((each) => !isAllowed(each.x)).length,
      'Outside the ranges, steps or linear limits: #. Such a point guides the search, but cannot be the result.',
    ],
  ];
}

export interface Past {
  known: Observation[];
  /** Rows that the run has, and that come with constraint values. */
  again: PastPoint[];
  /** A paragraph for each path. */
  notes: string[];
}

/** Reads them all before any is recorded. They get ids from `firstId` on. `held` is what the run has. */
export async function gatherPast(
  source: ProblemSource,
  paths: readonly string[],
  firstId: number,
  held: Held,
): Promise<Past> {
  const past: Past = { known: [], again: [], notes: [] };
  for (const path of paths) {
    const [{ points: read, blank, unplaced }, doubts] = readPast(source, path);
    if (read.length === 0) {
      const rows = blank > 0 ? ` (${counted(blank, 'row')} with none)` : '';
      throw new EvopError(
        'invalid-file',
        path,
        `has no point with a result${rows}. Nothing was recorded.`,
      );
    }
    const reworked = read.map(reworker(source, doubts));
    const points = reworked.flatMap(({ point }) => point ?? []);
    const { fresh, again } = held.sort(points);
    const taken = await withComputedConstraints(source, fresh);
    const first = firstId + past.known.length;
    const ids =
      taken.length > 1 ? `points ${first} to ${first + taken.length - 1}` : `point ${first}`;
    const counts: [number, string][] = [
      [blank, 'Skipped # with no result.'],
      [unplaced, 'Skipped # with no settings, or none that this problem has.'],
      [points.length - fresh.length, 'Skipped # that the run already has.'],
      ...caveats(source.spec, taken),
    ];
    const sentences = counts
      .filter(([count]) => count > 0)
      .map(([count, text]) => text.replace('#', count.toLocaleString('en-US')));
    const took = `Took ${counted(taken.length, 'row')} of ${path}${taken.length > 0 ? `, as ${ids}` : ''}.`;
    past.again = past.again.concat(again);
    past.known = past.known.concat(taken);
    held.add(taken);
    past.notes.push([took, ...reworkNotes(source, reworked), ...sentences].join(' '));
  }
  return past;
}

/** What a new run knows: the problem's own points, and then those of `--from`. */
export async function startingPoints(
  source: ProblemSource,
  paths: readonly string[] = [],
): Promise<Partial<Past>> {
  const { known: own } = source.options;
  if (paths.length === 0) return { known: own?.slice() };
  const checked = checkObservations(source.spec, own ?? [], 'options.known');
  const { known, notes } = await gatherPast(
    source,
    paths,
    checked.length + 1,
    new Held().add(checked),
  );
  return { known: [...checked, ...known], notes };
}
