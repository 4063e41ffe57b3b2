// What a run already has, so that a sheet can be added again as it grows.
import { join } from 'node:path';
import type { PastPoint } from '../../sheets/past-data';
import { JOURNAL } from '../../node/run-folders/run-folder';
import { readLines } from '../../node/text/lines';
import { translation } from '../../problem/changes/revision';
import { sumOfSquares } from '../../problem/goal';
import type { Observation } from '../../problem/types';
import { knownOf, openJournal } from '../../record/journal-reader';
import { pointsIn } from './recorded-points';

/** The points from elsewhere as they first came, by id, in the terms of the latest problem. */
export function importsIn(folder: string): Map<number, Observation> {
  const { header, lines } = openJournal(readLines(join(folder, JOURNAL)));
  const imports = new Map<number, Observation>();
  const take = ({ observe, firstId }: ReturnType<typeof knownOf>): void =>
    observe.forEach((each, k) => imports.set(firstId + k, each));
  take(knownOf(header));
  let { variables } = header.spec;
  for (const { line } of lines) {
    if ('observe' in line) take(line);
    if (!('revise' in line)) continue;
    const translate = translation(variables, line.revise.variables);
    for (const [id, each] of imports) {
      const x = translate([...each.x]);
      if (x === null) imports.delete(id);
      else imports.set(id, { ...each, x });
    }
    variables = line.revise.variables;
  }
  return imports;
}

export function valueKeyOf({ objective, objectives, residuals, error }: Observation): string {
  // history.csv has only the sum of a fit's squares.
  const value = objective ?? objectives ?? (residuals && sumOfSquares(residuals));
  return String(value ?? error !== undefined);
}

const keyOf = (observation: Observation): string => `${observation.x} ${valueKeyOf(observation)}`;

export class Held {
  /** How many readings there are of each kind. */
  private readonly counts = new Map<string, number>();

  /** A row that was amended or withdrawn is held too: it must not come back with its sheet. */
  static of(folder: string): Held {
    const [held, imported] = [pointsIn(folder).observations, [...importsIn(folder).values()]].map(
      (points) => new Held().add(points),
    );
    for (const [key, count] of imported.counts)
      held.counts.set(key, Math.max(count, held.counts.get(key) ?? 0));
    return held;
  }

  add(observations: readonly Observation[]): this {
    for (const each of observations) {
      const key = keyOf(each);
      this.counts.set(key, (this.counts.get(key) ?? 0) + 1);
    }
    return this;
  }

  /**
   * Each held reading accounts for one point, so one that is truly repeated is still fresh.
   * `again` are held points that come with constraint values.
   */
  sort(points: readonly PastPoint[]): { fresh: PastPoint[]; again: PastPoint[] } {
    const left = new Map(this.counts);
    const [fresh, again]: PastPoint[][] = [[], []];
    for (const point of points) {
      const { observation, someConstraints } = point;
      const key = left.size > 0 ? keyOf(observation) : '';
      const count = left.get(key) ?? 0;
      if (count > 0) left.set(key, count - 1);
      const hasLimits = (observation.constraints ?? someConstraints) !== undefined;
      if (count === 0) fresh.push(point);
      else if (hasLimits) again.push(point);
    }
    return { fresh, again };
  }
}
