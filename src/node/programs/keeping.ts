// A problem file's `keep`: which points' scratch folders go into the run folder.
import { join } from 'node:path';
import type { Evaluate } from '../../host/evaluator';
import { isError } from '../../machine/answers/check-evaluation';
import type { Request } from '../../machine/protocol';
import { result } from '../../machine/results/result';
import type { Machine } from '../../machine/state';
import { Keeper } from './keeper';
import type { Keep } from '../../problem-files/content';
import type { Program } from '../../problem-files/program-spec';
import type { Asking } from './solver';
import { valuesOf } from '../../problem/variables/inputs';
import type { ProblemSource } from '../sources/source';
import type { KeptStudy } from '../../study';

const KEPT = 'kept';
const BEST = 'best';
const FRONT = 'front-';
const POINT = 'point-';
const FAILED = 'failed-';
/** A broken deck fails everywhere in the same way, and must not fill the disk. */
const MOST_FAILED = 20;

export class Keeping {
  private readonly keeper: Keeper;
  private readonly errors = new Map<number, string>();
  /** The id of the latest answer at each point whose folders may be held. */
  private readonly ids = new Map<string, number>();

  constructor(
    private readonly state: Machine,
    private readonly programs: readonly Program[],
    private readonly choices: readonly Keep[],
    runFolder: string,
    warn: (message: string) => void,
  ) {
    this.keeper = new Keeper(join(runFolder, KEPT), warn);
    this.keeper.recall();
    this.followChanges();
  }

  /** A change to the run may be undone, so the folders that it takes off the result are set aside. */
  private followChanges(): void {
    const { keeper } = this;
    const { x: best, front = [] } = result(this.state);
    const onFront = new Set(front.map(({ x }) => x.join()));
    for (const [name, point] of [...keeper.kept]) {
      const isOff =
        name === BEST ? point !== best?.join() : name.startsWith(FRONT) && !onFront.has(point);
      if (isOff) keeper.rename(name, POINT + (keeper.idOf(name) ?? name));
    }
    if (this.choices.includes('all')) return;
    for (const name of this.namesLike(POINT)) {
      const point = keeper.kept.get(name) as string;
      if (onFront.has(point)) keeper.rename(name, name.replace(POINT, FRONT));
      else if (point === best?.join()) keeper.rename(name, BEST);
    }
  }

  around(evaluate: Evaluate): Evaluate {
    return async (request, context) => {
      const asking: Asking = { ...context, onRun: (run) => this.keeper.hold(request.x, run) };
      const evaluation = await evaluate(request, asking);
      if (isError(evaluation)) this.errors.set(request.id, evaluation.error);
      return evaluation;
    };
  }

  private keep(name: string, x: readonly number[], error?: string): void {
    const values = valuesOf(this.state.spec.variables, x);
    this.keeper.keep(name, { id: this.ids.get(x.join()), x, values, error }, this.programs);
  }

  private namesLike(prefix: string): string[] {
    return [...this.keeper.kept.keys()].filter((name) => name.startsWith(prefix));
  }

  /** Makes `best` the result's folder, and keeps one for each design of a front. No other may pass for them. */
  private followResult(): void {
    const { kept } = this.keeper;
    const { x: best, front = [] } = result(this.state);
    const onFront = new Set(front.map(({ x }) => x.join()));
    const pending = new Set(this.state.requests.map(({ x }) => x.join()));
    for (const { x } of front) {
      const id = this.ids.get(x.join());
      if (id !== undefined && !pending.has(x.join())) this.keep(FRONT + id, x);
    }
    if (best !== null && !pending.has(best.join())) this.keep(BEST, best);
    if (kept.has(BEST) && kept.get(BEST) !== best?.join()) this.keeper.remove(BEST);
    for (const name of this.namesLike(FRONT))
      if (!onFront.has(kept.get(name) as string)) this.keeper.remove(name);
  }

  /** Call it once the state has the answer. */
  answered({ id, x }: Request): void {
    const error = this.errors.get(id);
    this.errors.delete(id);
    this.ids.set(x.join(), id);
    const keepsAll = this.choices.includes('all');
    const hasRoom = this.choices.includes('failed') && this.namesLike(FAILED).length < MOST_FAILED;
    if (error !== undefined && (keepsAll || hasRoom)) this.keep(FAILED + id, x, error);
    else if (keepsAll && this.keeper.holds(x)) this.keep(POINT + id, x);
    if (keepsAll || this.choices.includes('best')) this.followResult();
    // A point of the round under way may yet get its objective, or join the front.
    const open = new Set(this.state.trials.map((trial) => trial.x.join()));
    this.keeper.holdOnly(open);
    for (const point of this.ids.keys()) if (!open.has(point)) this.ids.delete(point);
  }

  /** Lets go of all that is held, and says where the best design's files are. */
  end(checkCommand: string): string[] {
    this.keeper.holdOnly(new Set());
    if (this.choices.every((choice) => choice === 'failed')) return [];
    this.followResult();
    const path = join(this.keeper.folder, BEST);
    if (this.keeper.kept.has(BEST)) return [`The files of the best point are in ${path}.`];
    if (this.state.best === null) return [];
    return [`To get the files of the best point: ${checkCommand}`];
  }
}

/** Null if nothing is to be kept, or nothing can be. */
export function keepingFor(
  source: ProblemSource,
  study: KeptStudy,
  runFolder: string | undefined,
  hasWorkers: boolean,
  warn: (message: string) => void,
): Keeping | null {
  if (source.kind !== 'file' || !source.keep?.length || source.programs.length === 0) return null;
  if (runFolder === undefined) {
    warn('The file says "keep", but with no --out DIR there is nowhere to keep scratch folders.');
    return null;
  }
  if (hasWorkers) warn('The file says "keep", but workers keep no scratch folders.');
  return new Keeping(study.session.state, source.programs, source.keep, runFolder, warn);
}
