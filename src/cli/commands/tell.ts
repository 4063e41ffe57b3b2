import type { AnyEvaluation, Request } from '../../machine/protocol';
import type { Machine } from '../../machine/state';
import type { Observation, Reading } from '../../problem/types';
import { answerTold, measuredByHand, type Measurements } from '../by-hand/measuring';
import { checkResidualCount, valuesAt } from '../by-hand/recorded';
import { readFailure, readId, readMeasurements, readPoint, refuseTyped } from '../by-hand/typed';
import type { Flags } from '../flags';
import type { Desk } from '../runs/execute';
import { outOfRangeNotes } from '../runs/advice';
import { reopen } from '../runs/reopen';
import type { ProblemSource } from '../source';
import { commandFor } from '../terminal';

interface TellFlags extends Flags {
  failed?: boolean | string;
  at?: string[];
  again?: boolean;
}

interface Told extends TellFlags {
  folder: string;
  id: string;
  typed: string[];
}

function readTold(state: Machine, names: readonly string[], { typed }: Told): Measurements {
  const given = readMeasurements(state.spec, names, typed);
  checkResidualCount(state, given);
  return given;
}

async function refuseUnasked(
  source: ProblemSource,
  { folder, id }: Told,
  asked: readonly Request[],
  { session }: Desk,
): Promise<never> {
  const waiting =
    asked.length > 0 ? `Waiting: ${asked.map((each) => each.id).join(', ')}.` : 'None is.';
  const isMeasured = await session.find(Number(id)).then(
    ({ role }) => role === 'known' || measuredByHand(source, role).length > 0,
    () => false,
  );
  const fix = isMeasured
    ? `To correct its value: ${commandFor('amend', folder, `${Number(id)} VALUE`)}. For a further reading, add --again.`
    : `See: ${commandFor('ask', folder)}.`;
  refuseTyped('ID', `point ${id} is not waiting for a value. ${waiting} ${fix}`);
}

async function answer(source: ProblemSource, told: Told, desk: Desk): Promise<string[]> {
  const { session, screen, signal } = desk;
  const [{ spec }, { requests }] = [source, session.state];
  const asked = requests.filter(({ kind }) => measuredByHand(source, kind).length > 0);
  const request =
    asked.find(({ id }) => String(id) === told.id.trim()) ??
    (await refuseUnasked(source, told, asked, desk));
  const x = readPoint(spec, request.x, told.at ?? []);
  const error = readFailure(told.failed, told.typed);
  const names = measuredByHand(source, request.kind);
  const evaluation: AnyEvaluation =
    error === null
      ? await screen.complete({ ...request, x }, readTold(session.state, names, told), signal)
      : { id: request.id, error };
  await session.accept(evaluation, told.at && x);
  return told.at ? outOfRangeNotes(spec, x) : [];
}

/** Records a further trial at a point that has had one, as a point from elsewhere. */
async function repeat(
  source: ProblemSource,
  told: Told,
  { session, signal }: Desk,
): Promise<string[]> {
  const { spec } = source;
  const id = readId(told.id);
  const x = readPoint(spec, (await session.find(id)).x, told.at ?? []);
  const kind =
    spec.combined || measuredByHand(source, 'objective').length === 0 ? 'constraints' : 'objective';
  const names = measuredByHand(source, kind);
  if (names.length === 0)
    refuseTyped('--again', 'is for a run with values that are measured by hand.');
  const error = readFailure(told.failed, told.typed);
  const measured = async (): Promise<Omit<Observation, 'x'>> => {
    const given = readTold(session.state, names, told);
    const {
      value,
      values,
      objective = value,
      objectives,
      residuals,
    } = (await answerTold(source, { id, kind, x }, given, signal)) as Omit<Observation, 'x'> & {
      value?: number;
      values?: Reading[];
    };
    // What was checked at this very point still holds.
    const earlier = told.at ? undefined : valuesAt(session.state, id);
    const checked = spec.constraints.map(({ name }) => earlier?.get(name) as Reading | undefined);
    const constraints =
      values ?? (checked.includes(undefined) ? undefined : (checked as Reading[]));
    return { objective, objectives, residuals, constraints };
  };
  const [newId] = await session.observe([
    { x, ...(error === null ? await measured() : { error }) },
  ]);
  return [`Recorded it as point ${newId}.`, ...outOfRangeNotes(spec, x)];
}

export function tell(
  folder: string,
  id: string,
  typed: string[],
  flags: TellFlags,
): Promise<number> {
  const record = flags.again ? repeat : answer;
  return reopen(
    folder,
    flags,
    (source) => (desk) => record(source, { ...flags, folder, id, typed }, desk),
  );
}
