import * as z from 'zod/mini';
import { entriesOf } from '../machine/adaptive/archive/archive';
import { takeOver } from '../machine/changes/handover';
import type { EvopState } from '../machine/protocol';
import { count } from '../machine/schemas';
import { FINISHED, stateSchema, type Machine } from '../machine/state';
import { checkState } from '../machine/step';
import { movesOf } from '../machine/strategies';
import { EvopError, quote } from '../problem/errors';
import { LIMITS } from '../problem/limits';
import { checkOptions } from '../problem/options';
import { parse } from '../problem/schema';
import { checkSpec } from '../problem/spec';
import { checkFormat, parseJson, withoutMark } from './json';
import { numberTrials, seedArchive, stateFrom1 } from './migrate';
import { checksumOf } from './seal';

const VERSION = 3;

export interface Checkpoint {
  /** If `revision` is not this release's, the state needs `takeOver` before it can go on. */
  state: Machine;
  revision: number;
  /** How many lines of its journal the state accounts for, where it has one. */
  journalLines: number;
  /** The running checksum of those lines. Null in format 1, which also had no archive. */
  journalSum: number | null;
}

/** The part of its journal that a state accounts for: so many lines, with this running checksum. */
export interface JournalMark {
  lines: number;
  sum: number;
}

export function writeCheckpoint(state: Machine, mark: JournalMark = { lines: 0, sum: 0 }): string {
  const head = {
    format: 'evop-checkpoint',
    version: VERSION,
    revision: movesOf(state).revision,
    journalLines: mark.lines,
    journalSum: mark.sum,
  };
  return JSON.stringify({ ...head, checksum: checksumOf({ ...head, state }), state });
}

function isConsistent(state: Machine): boolean {
  const { requests, trials, spec, box, best, H, FF } = state;
  const points = [
    box.min,
    box.max,
    ...H,
    ...entriesOf(state.archive).map(({ x }) => x),
    ...[...requests, ...trials, ...(best ? [best] : [])].map(({ x }) => x),
  ];
  return (
    points.every((point) => point.length === spec.variables.length) &&
    H.length === FF.length &&
    (best?.measures.length ?? 0) <= spec.constraints.length &&
    (state.ijk === FINISHED) === (state.stop !== null) &&
    (state.ijk === FINISHED) === (requests.length === 0) &&
    requests.every(({ id, kind }) =>
      trials.some((trial) => trial.id === id && trial.needs === kind),
    )
  );
}

const bodySchema = z.object({
  revision: count,
  journalLines: count,
  journalSum: z.nullable(count),
  state: stateSchema,
});

function checkBody(given: Record<string, unknown>): Checkpoint {
  const isFormat1 = given.version === 1;
  const content = isFormat1
    ? { ...given, journalSum: null, state: stateFrom1(given.state) }
    : given;
  const { revision, journalLines, journalSum } = parse(bodySchema, content, 'edited', '');
  // The data itself is kept, not the schema's copy of it, so that nothing is re-ordered or lost.
  const state = content.state as Machine;
  state.spec = checkSpec(state.spec);
  state.options = checkOptions(state.options, state.spec.variables.length);
  const moves = movesOf(state);
  if (revision === moves.revision) {
    parse(moves.schema, state.search, 'edited', 'state.search');
    if (moves.holdsTogether?.(state) === false)
      throw new EvopError('edited', 'state.trials', 'have a note that does not fit its search.');
    if (!moves.phases.includes(state.phase))
      throw new EvopError('edited', 'state.phase', 'is unknown.');
  }
  if (!isConsistent(state))
    throw new EvopError('edited', 'state', 'has parts that do not fit together.');
  if (isFormat1) seedArchive(state);
  if (Number(given.version) < 3) numberTrials(state);
  return { state, revision, journalLines, journalSum };
}

/** Validates a checkpoint that is already parsed. */
export function checkCheckpoint(value: unknown): Checkpoint {
  const content = checkFormat(value, 'checkpoint', VERSION);
  const fix = 'Use an unchanged copy, or replay the journal.';
  if (content.checksum !== checksumOf({ ...content, checksum: undefined })) {
    throw new EvopError(
      'edited',
      'checkpoint',
      `was edited or damaged: its checksum does not match. ${fix}`,
    );
  }
  try {
    return checkBody(content);
  } catch (cause) {
    if (!(cause instanceof EvopError)) throw cause;
    throw new EvopError(
      'edited',
      'checkpoint',
      `was edited: it holds no valid state (${cause.message}) ${fix}`,
      { cause },
    );
  }
}

export function readCheckpoint(given: string): Checkpoint {
  if (typeof given !== 'string') {
    throw new EvopError(
      'foreign',
      'checkpoint',
      `must be the text from serialize, not ${quote(given)}.`,
    );
  }
  const text = withoutMark(given);
  const parsed = parseJson(text, 'checkpoint', LIMITS.checkpointLength);
  if ('value' in parsed) return checkCheckpoint(parsed.value);
  const opening = text.slice(0, 200).replace(/\s/g, '');
  const isOurs =
    text.includes('"evop-checkpoint"') || '{"format":"evop-checkpoint"'.startsWith(opening);
  if (!isOurs)
    return checkCheckpoint(opening.includes('"evop-journal"') ? { format: 'evop-journal' } : null);
  const fix = 'Use a whole copy, or replay the journal.';
  if (parsed.fault === 'truncated')
    throw new EvopError('truncated', 'checkpoint', `is truncated: it ends early. ${fix}`);
  throw new EvopError(
    'edited',
    'checkpoint',
    `was edited or damaged: it is no longer JSON. ${fix}`,
  );
}

export function isOtherRevision({
  state,
  revision,
}: Pick<Checkpoint, 'state' | 'revision'>): boolean {
  return revision !== movesOf(state).revision;
}

/** The state as JSON text, with a format version and a checksum. */
export function serialize(state: EvopState): string {
  return writeCheckpoint(checkState(state));
}

/** The state in a checkpoint. One from another revision of the algorithm goes on from its best point. */
export function deserialize(text: string): EvopState {
  const checkpoint = readCheckpoint(text);
  if (isOtherRevision(checkpoint)) takeOver(checkpoint.state);
  return checkpoint.state;
}
