// A sheet of trials that has been filled in. Each row is brought in line with what it says.
import type { Named } from '../formulas/formula-solver';
import { EvopError } from '../problem/errors';
import { numbersIn, type Output } from '../problem/outputs';
import { counts, type Row } from '../record/table/row';
import { addPast, listOfIds, type Past } from './adding';
import { amendRow, failRow } from './amending';
import { findRow, findRows, type Desk, type Means } from './desk';
import { namedIn, namedInRow } from './named';
import { heldIn, pendingTrial, type Pending } from './open-trials';
import type { PastRow } from './past-rows';
import { surprises } from './surprise';
import { tellOpen } from './telling';
import { refuseTold } from './told';
import type { Receipt } from './types';

export interface FilledRow extends PastRow {
  /** As the spreadsheet shows it. */
  row: number;
  id?: number;
  isSkipped: boolean;
}

export interface FilledSheet extends Omit<Past, 'rows'> {
  rows: FilledRow[];
}

/** A spreadsheet saves a number as it shows it, which is to no fewer digits than this unless asked. */
const FEWEST_SHOWN = 6;

/** Whether a cell is what a spreadsheet may have made of this number. */
function shows(cell: number, value: number): boolean {
  for (let digits = FEWEST_SHOWN; digits <= 15; digits++)
    if (Number(value.toPrecision(digits)) === cell) return true;
  return cell === value;
}

/** The sheet's point, with the recorded value wherever the sheet has only rounded that. */
const asMeant = (x: readonly number[], recorded: readonly number[]): number[] =>
  x.map((cell, i) => (shows(cell, recorded[i]) ? recorded[i] : cell));

function newsIn(values: Named, held: Named): Map<string, Output> {
  return new Map(
    [...values].filter(([name, value]) => {
      const [cells, had] = [numbersIn(value), numbersIn(held.get(name) ?? [])];
      return cells.length !== had.length || !cells.every((cell, i) => shows(cell, had[i]));
    }),
  );
}

type Outcome = 'told' | 'skipped' | 'open' | 'amended' | 'same' | 'new';

async function takeOpen(
  desk: Desk,
  trial: Pending,
  given: FilledRow,
  notes: string[],
): Promise<Outcome> {
  const news = newsIn(given.values, heldIn(desk.session.state, trial));
  if (given.isSkipped) await desk.session.skip(trial.number as number);
  if (given.isSkipped) return 'skipped';
  if (given.error === undefined && news.size === 0) return 'open';
  const x = asMeant(given.x, trial.x);
  const isMoved = x.some((value, i) => value !== trial.x[i]);
  const asked = desk.model.askedFor(trial.needs ?? 'objective');
  // Only a value that was told earlier has changed.
  if (
    given.error === undefined &&
    !isMoved &&
    trial.ids.some(Boolean) &&
    !asked.some((name) => news.has(name))
  )
    return takeDone(
      desk,
      (await findRow(desk.session, trial.number as number)) as Row,
      given,
      notes,
    );
  if (isMoved)
    notes.push(
      `Trial ${trial.number} is recorded at the settings in the sheet, which are not those asked for.`,
    );
  notes.push(
    ...(await tellOpen(desk, trial, given.error ?? (isMoved ? given.values : news), x)).notes,
  );
  return 'told';
}

async function takeDone(desk: Desk, row: Row, given: FilledRow, notes: string[]): Promise<Outcome> {
  const { model, hint, session } = desk;
  const isBlank = given.error === undefined && given.values.size === 0;
  if (row.status === 'skipped') return isBlank || given.isSkipped ? 'same' : 'new';
  if (given.isSkipped)
    refuseTold(
      'id',
      `trial ${row.id} has a result, and so cannot be skipped. To take it back: ${hint('amend', `${row.id} --withdraw`)}.`,
    );
  if (isBlank) return 'same';
  if (!counts(row)) notes.push(`Trial ${row.id} is ${row.status}, and stays so.`);
  if (!counts(row)) return 'same';
  if (asMeant(given.x, row.x).some((value, i) => value !== row.x[i]))
    refuseTold(
      'id',
      `trial ${row.id} was recorded at other settings, which cannot be amended. Clear the row's id, so that it is a new trial, and take the old one back with: ${hint('amend', `${row.id} --withdraw`)}.`,
    );
  const first = row.change === 'amended' ? row.first : {};
  // An amendment outranks a sheet that still has what was first told.
  const outranked = (told: string): string =>
    `Trial ${row.id} was amended, and the sheet has what it had before. To go back to that: ${hint('amend', `${row.id} ${told}`)}.`;
  if (given.error !== undefined && row.error === null) {
    if (first.error !== undefined) {
      notes.push(outranked('--failed'));
      return 'same';
    }
    notes.push((await failRow(desk, row, given.error)).notes[0]);
    return 'amended';
  }
  const differing = newsIn(given.values, namedInRow(model.spec, row));
  const news = newsIn(differing, namedIn(model.spec, first));
  if (news.size < differing.size) notes.push(outranked('VALUE'));
  if (given.error !== undefined || news.size === 0) return 'same';
  const doubts = surprises(session.state, row.id, news, hint);
  notes.push((await amendRow(desk, row, news)).notes[0], ...doubts);
  return 'amended';
}

/** Runs `take`, and gives any refusal the place of the row. */
async function atRow<Value>(
  name: string,
  { row }: FilledRow,
  take: () => Promise<Value>,
): Promise<Value> {
  try {
    return await take();
  } catch (cause) {
    if (!(cause instanceof EvopError) || cause.code !== 'invalid-evaluation') throw cause;
    throw new EvopError('invalid-file', `${name}, row ${row}`, cause.detail, { cause });
  }
}

export async function tellSheet(desk: Desk, sheet: FilledSheet, means: Means): Promise<Receipt> {
  const { session, model } = desk;
  const listed = sheet.rows.filter((each) => each.id !== undefined);
  const isOpen = (id: number): boolean => pendingTrial(session.state, id) !== undefined;
  const done = await findRows(
    session,
    listed.map(({ id }) => id as number).filter((id) => !isOpen(id)),
  );
  const [notes, seen, added] = [[] as string[], new Map<number, number>(), [] as PastRow[]];
  const ids: Record<Outcome, number[]> = {
    told: [],
    skipped: [],
    open: [],
    amended: [],
    same: [],
    new: [],
  };
  // Corrections come first, so that the next trials are chosen with them in view.
  const inOrder = listed.toSorted(
    (a, b) => Number(isOpen(a.id as number)) - Number(isOpen(b.id as number)),
  );
  for (const filled of inOrder) {
    // A formula's cell is only there to be read.
    const given = {
      ...filled,
      values: new Map([...filled.values].filter(([name]) => !model.isFormula(name))),
    };
    await atRow(sheet.name, given, async () => {
      const id = given.id as number;
      const trial = done.has(id) ? undefined : pendingTrial(session.state, id);
      const number =
        trial?.number ??
        done.get(id)?.id ??
        (seen.has(id) ? id : undefined) ??
        refuseTold('id', `no trial has the id ${id}. For a trial of your own, leave the id blank.`);
      if (seen.has(number))
        refuseTold(
          'id',
          `trial ${id} is in row ${seen.get(number)} too. For a further reading, leave the id blank.`,
        );
      seen.set(number, given.row);
      const outcome = await (trial
        ? takeOpen(desk, trial, given, notes)
        : takeDone(desk, done.get(id) as Row, given, notes));
      ids[outcome].push(number);
      if (outcome === 'new') added.push(given);
    });
  }
  added.push(
    ...sheet.rows.filter(
      (each) =>
        each.id === undefined &&
        !each.isSkipped &&
        (each.values.size > 0 || each.error !== undefined),
    ),
  );
  const own =
    added.length > 0
      ? await addPast(desk, [{ ...sheet, rows: added, notes: [] }], means)
      : { ids: [], notes: [] };
  const changed = [...ids.told, ...ids.skipped, ...ids.amended, ...own.ids];
  const summary = [
    ids.told.length > 0 && `Recorded ${listOfIds(ids.told)}.`,
    ids.skipped.length > 0 && `Skipped ${listOfIds(ids.skipped)}.`,
    ids.amended.length > 0 && `Amended ${listOfIds(ids.amended)}.`,
    changed.length === 0 && `${sheet.name} has nothing new.`,
    ids.open.length > 0 && `Left open, with no result: ${listOfIds(ids.open)}.`,
  ].filter(Boolean);
  return {
    ids: changed,
    notes: [summary.join(' '), ...sheet.notes, ...notes, ...own.notes].filter(Boolean),
  };
}
