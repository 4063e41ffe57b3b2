// What a study already has of the rows that it is given, so that a sheet can be added again as it grows.
import type { Named } from '../formulas/formula-solver';
import type { Amendment } from '../machine/changes/amend';
import type { Reported } from '../machine/changes/judge';
import { sumOfSquares } from '../problem/goal';
import type { CheckedSpec } from '../problem/spec';
import type { Observation } from '../problem/types';
import { counts, goalIn, type Row } from '../record/table/row';
import { amendmentsOf } from './amending';
import type { Desk } from './desk';
import { isSame, limitsOf, namedIn, namedInRow } from './named';
import { constraintsOf, type PastRow } from './past-rows';
import type { Receipt } from './types';

/** Those that a spreadsheet keeps. */
const digits = (value?: number): string =>
  value === undefined || Number.isNaN(value) ? '' : value.toPrecision(12);

const placeKey = (x: readonly number[]): string => x.map(digits).join();

/** history.csv has only the sum of a fit's squares. */
function keyOf(
  x: readonly number[],
  { objective, objectives, residuals, error }: Reported,
): string {
  const values = objectives ?? [objective ?? (residuals && sumOfSquares(residuals))];
  return `${placeKey(x)} ${error === undefined ? values.map(digits).join(' ').trim() : 'failed'}`;
}

/** A reading, which accounts for one row. So a row that is truly repeated is still new. */
interface Holder {
  row?: Row;
}

/** A row that the study has, as this trial. */
export interface Repeat {
  given: PastRow;
  row: Row;
}

export interface Sorted<Item> {
  fresh: Item[];
  again: Repeat[];
  /** The trials for which the rows have another result, and not their own: perhaps a correction. */
  rivals: number[];
}

const agrees = (spec: CheckedSpec, given: Named, held: Named): boolean =>
  limitsOf(spec).every((name) => !given.has(name) || isSame(given.get(name), held.get(name)));

export class Held {
  private readonly holders = new Map<string, Holder[]>();

  constructor(private readonly spec: CheckedSpec) {}

  /** A trial that was amended or withdrawn holds its first result too: that must not come back with its sheet. */
  static async of(spec: CheckedSpec, rows: AsyncIterable<Row>): Promise<Held> {
    const held = new Held(spec);
    for await (const row of rows) {
      if (row.status === 'skipped') continue;
      const now = row.error === null ? goalIn(spec, row) : { error: row.error };
      const keys = new Set([now, row.first].map((each) => keyOf(row.x, each)));
      const holder = { row };
      for (const key of keys) held.hold(key, holder);
    }
    return held;
  }

  private hold(key: string, holder: Holder): void {
    if (!this.holders.get(key)?.push(holder)) this.holders.set(key, [holder]);
  }

  add(observations: readonly Observation[]): this {
    for (const each of observations) this.hold(keyOf(each.x, each), {});
    return this;
  }

  sort<Item extends { row: PastRow; observation: Observation }>(
    items: readonly Item[],
  ): Sorted<Item> {
    if (this.holders.size === 0) return { fresh: [...items], again: [], rivals: [] };
    const { spec } = this;
    const claimed = new Set<Holder>();
    const claim = ({ observation }: Item, fits: (row?: Row) => boolean): Holder | undefined => {
      const here = this.holders.get(keyOf(observation.x, observation));
      const holder = here?.find((each) => !claimed.has(each) && fits(each.row));
      return holder && (claimed.add(holder), holder);
    };
    const [fresh, again]: [Item[], Repeat[]] = [[], []];
    const differing = items.filter(
      (item) => !claim(item, (row) => !row || agrees(spec, item.row.values, namedInRow(spec, row))),
    );
    for (const item of differing) {
      const row = claim(item, () => true)?.row;
      if (row) again.push({ given: item.row, row });
      else fresh.push(item);
    }
    const places = new Set(fresh.map(({ row }) => placeKey(row.x)));
    const rivals = [...new Set([...this.holders.values()].flat())].flatMap((holder) => {
      const { row } = holder;
      const isRival = row?.objectives.length && counts(row) && places.has(placeKey(row.x));
      return isRival && !claimed.has(holder) ? row.id : [];
    });
    return { fresh, again, rivals };
  }
}

/** Takes the constraint values that rows have gained since they were added, or that were corrected in them. */
export async function updateConstraints(desk: Desk, repeats: readonly Repeat[]): Promise<Receipt> {
  const { session, model, hint, signal } = desk;
  const { spec } = model;
  const amendments: Amendment[] = [];
  const [filled, corrected, kept]: number[][] = [[], [], []];
  for (const { given, row } of repeats) {
    if (!counts(row) || row.error !== null) continue;
    const hasOwn = row.readings.length > 0;
    // What was told or amended outranks a sheet that has not changed.
    const isOutranked =
      hasOwn && (!row.isKnown || agrees(spec, given.values, namedIn(spec, row.first)));
    const measured = [...namedInRow(spec, row)].filter(([name]) => !model.isFormula(name));
    const constraints = isOutranked
      ? undefined
      : await constraintsOf(model, row.x, new Map([...measured, ...given.values]), signal);
    if (constraints) amendments.push(...amendmentsOf(row, { constraints }));
    if (constraints) (hasOwn ? corrected : filled).push(row.id);
    else if (hasOwn) kept.push(row.id);
  }
  await session.amendAll(amendments);
  const notes: [number[], string][] = [
    [filled, `Filled in the constraint values of: point ${filled.join(', ')}.`],
    [corrected, `Corrected the constraint values of: point ${corrected.join(', ')}.`],
    [
      kept,
      `The sheet has other constraint values than the run, which keeps its own, at: point ${kept.join(', ')}. To change them: ${hint('amend', 'ID name=value')}`,
    ],
  ];
  return {
    ids: [...filled, ...corrected],
    notes: notes.flatMap(([{ length }, note]) => (length > 0 ? note : [])),
  };
}
