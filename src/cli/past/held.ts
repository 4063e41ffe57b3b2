// What a run already has, so that a sheet can be added again as it grows.
import { join } from 'node:path';
import type { PastPoint } from '../../node/past-data/past-data';
import { JOURNAL } from '../../node/run-folders/run-folder';
import { readLines } from '../../node/text/files';
import { translation } from '../../problem/changes/revision';
import { sumOfSquares } from '../../problem/goal';
import type { Observation } from '../../problem/types';
import { knownOf, openJournal } from '../../record/journal-reader';
import { recordedPoints } from '../../record/rebuilding/ledger';
import { requireRun } from '../runs/run-record';

export function pointsIn(folder: string): ReturnType<typeof recordedPoints> {
  requireRun(folder);
  return recordedPoints(readLines(join(folder, JOURNAL)));
}

/** The points from elsewhere as they first came, in the terms of the latest problem. */
function importsIn(folder: string): Observation[] {
  const { header, lines } = openJournal(readLines(join(folder, JOURNAL)));
  let [{ variables }, imports] = [header.spec, knownOf(header).observe];
  for (const { line } of lines) {
    if ('observe' in line) imports = imports.concat(line.observe);
    if (!('revise' in line)) continue;
    const translate = translation(variables, line.revise.variables);
    imports = imports.flatMap((each) => {
      const x = translate([...each.x]);
      return x === null ? [] : { ...each, x };
    });
    variables = line.revise.variables;
  }
  return imports;
}

function keyOf({ x, objective, objectives, residuals, error }: Observation): string {
  // history.csv has only the sum of a fit's squares.
  const value = objective ?? objectives ?? (residuals && sumOfSquares(residuals));
  return JSON.stringify([x, value ?? error !== undefined]);
}

export class Held {
  /** How many readings there are of each kind. */
  private readonly counts = new Map<string, number>();
  private readonly checked = new Set<string>();

  /** A row that was amended or withdrawn is held too: it must not come back with its sheet. */
  static of(folder: string): Held {
    const [held, imported] = [pointsIn(folder).observations, importsIn(folder)].map((points) =>
      new Held().add(points),
    );
    for (const [key, count] of imported.counts)
      held.counts.set(key, Math.max(count, held.counts.get(key) ?? 0));
    for (const place of imported.checked) held.checked.add(place);
    return held;
  }

  add(observations: readonly Observation[]): this {
    for (const each of observations) {
      const key = keyOf(each);
      this.counts.set(key, (this.counts.get(key) ?? 0) + 1);
      if (each.constraints) this.checked.add(each.x.join());
    }
    return this;
  }

  /**
   * Each held reading accounts for one point, so one that is truly repeated is still fresh.
   * `fuller` are held points that now come with constraint values.
   */
  sort(points: readonly PastPoint[]): { fresh: PastPoint[]; fuller: PastPoint[] } {
    const left = new Map(this.counts);
    const [fresh, fuller]: PastPoint[][] = [[], []];
    for (const point of points) {
      const { observation, someConstraints } = point;
      const key = left.size > 0 ? keyOf(observation) : '';
      const count = left.get(key) ?? 0;
      if (count > 0) left.set(key, count - 1);
      const hasLimits = (observation.constraints ?? someConstraints) !== undefined;
      if (count === 0) fresh.push(point);
      else if (hasLimits && !this.checked.has(observation.x.join())) fuller.push(point);
    }
    return { fresh, fuller };
  }
}
