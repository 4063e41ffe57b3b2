import { extendInPlace, type Extension } from '../machine/extend';
import { absorbForeign, takeOver } from '../machine/handover';
import { init } from '../machine/init';
import type { Request } from '../machine/protocol';
import { machineOf, type Machine } from '../machine/state';
import { stepInPlace } from '../machine/step';
import { movesOf } from '../machine/strategies';
import type { Trial } from '../machine/trial';
import { sameVector } from '../numerics/vector';
import { LIMITS } from '../problem/limits';
import { isOtherRevision, type Checkpoint } from './checkpoint';
import { atLine, type Header, type JournalEntry, type Line } from './journal-reader';

function isSameRequest(made: Request, recorded: Request): boolean {
  return made.id === recorded.id && made.kind === recorded.kind && sameVector(made.x, recorded.x);
}

/**
 * Rebuilds a state from a journal's lines. While this release's moves make the recorded requests,
 * the state is exact. Once they do not, the answers are only tallied, for the best point.
 */
export class Rebuild {
  /** Why the state is not exactly the recorded run's, if it is not. */
  reason: string | null = null;
  /** Whether the answers are being tallied, not stepped. */
  isTallying = false;
  private state: Machine;
  /** Recent points that passed their bounds or constraints. */
  private readonly passed = new Map<string, Trial>();

  constructor(from: Pick<Checkpoint, 'state' | 'revision'>) {
    this.state = from.state;
    this.jumpTo(from);
  }

  static fromHeader({ spec, options, revision }: Header): Rebuild {
    return new Rebuild({ state: machineOf(init(spec, options)), revision });
  }

  private jumpTo(from: Pick<Checkpoint, 'state' | 'revision'>): void {
    this.state = from.state;
    this.isTallying = isOtherRevision(from);
    if (!this.isTallying) return;
    for (const trial of from.state.trials) this.passed.set(trial.x.join(), trial);
    const { revision } = movesOf(from.state);
    this.reason ??= `The run was made by revision ${from.revision} of the algorithm, and this release has revision ${revision}, whose moves differ.`;
  }

  private tally({ request, evaluation, restart }: JournalEntry): void {
    const { state, passed } = this;
    if (restart !== state.restart)
      [state.restart, state.passStart] = [restart, { ...state.counters }];
    const key = request.x.join();
    passed.set(key, absorbForeign(state, request, evaluation, passed.get(key)));
    if (passed.size > 2 * LIMITS.vertices) passed.delete(passed.keys().next().value as string);
  }

  private extend(extension: Extension): void {
    const { state } = this;
    if (!this.isTallying) return extendInPlace(state, extension);
    state.options = {
      ...state.options,
      ...extension,
      controls: { ...state.options.controls, ...extension.controls },
    };
    state.stop = null;
  }

  take(line: Line, number: number): void {
    if ('checkpoint' in line) return this.jumpTo(line.checkpoint);
    if ('extend' in line) return atLine(number, () => this.extend(line.extend));
    if (
      !this.isTallying &&
      !this.state.requests.some((made) => isSameRequest(made, line.request))
    ) {
      this.isTallying = true;
      this.reason ??= `Line ${number} records a request that the run does not make. The journal was edited or has lost a line.`;
    }
    if (this.isTallying) this.tally(line);
    else stepInPlace(this.state, [line.evaluation]);
  }

  /** The state after the lines taken. Take no more after this. */
  finish(): Machine {
    if (this.isTallying) takeOver(this.state);
    return this.state;
  }
}
