import { entryAt } from '../../machine/adaptive/archive/archive';
import { askAhead } from '../../machine/advance';
import {
  changeInPlace,
  changesNothing,
  takeChange,
  type Change,
} from '../../machine/changes/change';
import { stepAtInPlace } from '../../machine/changes/elsewhere';
import { extendInPlace, takeExtension, type Extension } from '../../machine/changes/extend';
import { fileForeign, forgetMoves, takeOver } from '../../machine/changes/handover';
import { init } from '../../machine/init';
import { machineOf, type Machine } from '../../machine/state';
import { movesOf } from '../../machine/strategies';
import { sameVector } from '../../numerics/algebra/vector';
import { isOtherRevision, type Checkpoint } from '../checkpoint';
import { atLine, knownOf, type Header, type JournalEntry, type Line } from '../journal-reader';
import { Numbering } from '../table/numbering';
import { Tally } from './tally';

type Origin = Pick<Checkpoint, 'state' | 'revision'>;

function wasAsked({ trials }: Machine, { request, asked }: JournalEntry): boolean {
  return trials.some(
    ({ id, needs, x }) =>
      id === request.id && needs === request.kind && sameVector(x, asked ?? request.x),
  );
}

const takenBy = ({ counters: { objective, constraints, bounds }, changes }: Machine): string =>
  [objective, constraints, bounds, changes].join();

/** Whether two states that took as many answers and changes found different things in them. */
function contradicts(one: Machine, other: Machine): boolean {
  const found = ({ best, counters }: Machine): string =>
    [best?.f, best?.x, counters.failures].join();
  return takenBy(one) === takenBy(other) && found(one) !== found(other);
}

/**
 * Rebuilds a state from a journal's lines. While this release's moves make the recorded requests,
 * the state is exact. Once they do not, the answers are only tallied, for the archive and the best point.
 */
export class Rebuild {
  /** Why the state is not exactly the recorded run's, if it is not. */
  reason: string | null = null;
  /** What shows that the journal was edited by hand, unless a later checkpoint has accepted that. */
  edit: string | null = null;
  /** Whether the answers are being tallied, not stepped. */
  isTallying = false;
  private state: Machine;
  private readonly tally = new Tally();
  private readonly numbering = new Numbering();

  /** `isSuspect` if the text is not what a stored checkpoint was made from. Its lines then outrank checkpoints. */
  constructor(
    from: Origin,
    private readonly isSuspect = false,
  ) {
    this.state = from.state;
    this.jumpTo(from);
  }

  static fromHeader(header: Header, isSuspect = false): Rebuild {
    const { spec, options, revision, isEdited } = header;
    const rebuild = new Rebuild({ state: machineOf(init(spec, options)), revision }, isSuspect);
    rebuild.number(knownOf(header));
    // The first requests were this revision's, and nobody has seen them.
    if (rebuild.isTallying) rebuild.dropRequests();
    if (isEdited)
      rebuild.noteEdit('Line 1 of the journal was edited: its checksum does not match.');
    return rebuild;
  }

  private number({ observe, firstId }: ReturnType<typeof knownOf>): void {
    if (!this.isTallying) return;
    observe.forEach((known, k) => this.numbering.takeKnown(this.state.spec, firstId + k, known));
  }

  private dropRequests(): void {
    Object.assign(this.state, { trials: [], requests: [] });
  }

  private noteEdit(edit: string): void {
    this.edit ??= edit;
    this.reason ??= edit;
  }

  private jumpTo(from: Origin): void {
    this.tally.flush(this.state);
    this.state = from.state;
    this.isTallying = isOtherRevision(from);
    if (!this.isTallying) return;
    forgetMoves(this.state);
    const { revision } = movesOf(from.state);
    this.reason ??= `The run was made by revision ${from.revision} of the algorithm, and this release has revision ${revision}, whose moves differ.`;
  }

  /** Goes on from a checkpoint's open trials, with what the lines have shown of the points. */
  private merge({ state }: Checkpoint): void {
    const { archive, best, nearMiss, counters, failed, firstFailure, points, spec, box } =
      this.flushed();
    const known =
      this.edit === null
        ? { archive, failed }
        : {
            archive,
            failed,
            best,
            nearMiss,
            counters,
            firstFailure,
            points,
            spec,
            box,
            stop: null,
          };
    const trials = state.trials.flatMap((trial) => {
      const { ids, number } = entryAt(archive, trial.x) ?? trial;
      return trial.needs === null ? [] : { ...trial, ids, number: number || trial.number };
    });
    this.state = { ...state, ...known, trials };
    this.isTallying = true;
    forgetMoves(this.state);
  }

  private flushed(): Machine {
    this.tally.flush(this.state);
    return this.state;
  }

  /** Takes a checkpoint that was made after the lines so far. `isOpening` if it need not follow from them. */
  reach(checkpoint: Checkpoint, isOpening = false): void {
    const isFormat1 = checkpoint.journalSum === null;
    if (!isOpening && (this.isSuspect || isFormat1) && contradicts(this.state, checkpoint.state))
      this.noteEdit(
        'The journal was edited: it no longer leads to the best point of its checkpoint.',
      );
    if (this.edit !== null && (this.isSuspect || isFormat1)) return this.merge(checkpoint);
    this.edit = null;
    if (!isFormat1) return this.jumpTo(checkpoint);
    // Format 1 holds less than its lines do: no archive, and no kinds of failure.
    if (this.flushed().archive.added > 0) return this.merge(checkpoint);
    if (takenBy(this.state) === takenBy(checkpoint.state))
      checkpoint.state.failed = this.state.failed;
    this.jumpTo(checkpoint);
  }

  private startTallying(number: number): void {
    this.isTallying = true;
    this.reason ??= `Line ${number} records a request that the run does not make. The journal was edited or has lost a line.`;
    const found = this.state.trials.filter(
      ({ wasAsked, verdict }) => wasAsked && verdict !== 'outside',
    );
    fileForeign(this.state, found);
    this.dropRequests();
    forgetMoves(this.state);
  }

  private answer(entry: JournalEntry, number: number): void {
    const { state } = this;
    if (!this.isTallying && entry.trial && entry.ahead) askAhead(state, entry.trial);
    if (!this.isTallying && !wasAsked(state, entry)) this.startTallying(number);
    if (!this.isTallying)
      return stepAtInPlace(state, entry.evaluation, entry.asked ? entry.request.x : null);
    if (entry.restart !== state.restart)
      [state.restart, state.passStart] = [entry.restart, { ...state.counters }];
    const open = state.trials.find(({ id }) => id === entry.request.id);
    const trial = entry.trial ?? open?.number ?? this.numbering.numberOf(state.spec, entry);
    this.tally.take(state, entry, trial);
  }

  private extend(extension: Extension): void {
    if (!this.isTallying) return extendInPlace(this.state, extension);
    takeExtension(this.state, extension);
    this.state.stop = null;
  }

  private change(change: Change, number: number): void {
    const { state } = this;
    if (!this.isTallying && 'observe' in change && change.firstId !== state.nextId)
      this.startTallying(number);
    if (!this.isTallying) return changeInPlace(state, change);
    if (changesNothing(this.flushed(), change)) return;
    if ('observe' in change) this.number(change);
    if ('amend' in change) this.numbering.takeAmendment(change);
    if ('observe' in change) state.nextId = change.firstId;
    takeChange(state, change);
  }

  take(line: Line, number: number): void {
    if (line.isEdited)
      this.noteEdit(`Line ${number} of the journal was edited: its checksum does not match.`);
    if ('request' in line) this.answer(line, number);
    else if ('checkpoint' in line) this.reach(line.checkpoint, line.isOpening);
    else if (!('code' in line || 'screened' in line))
      atLine(number, () =>
        'extend' in line ? this.extend(line.extend) : this.change(line, number),
      );
  }

  /** The state after the lines taken. Take no more after this. */
  finish(): Machine {
    if (this.isTallying) takeOver(this.flushed());
    return this.state;
  }
}
