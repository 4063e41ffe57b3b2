// Computed constraints rule a point out before a person tries it. What they gave at a point that
// passed is kept in the run folder, since the journal gets only whole answers.
import { resolve } from 'node:path';
import { checkAnswer, isError } from '../../machine/answers/check-evaluation';
import { isNotMeasured } from '../../machine/answers/measure';
import type {
  AnyEvaluation,
  ConstraintsEvaluation,
  Evaluation,
  FailedEvaluation,
  Request,
} from '../../machine/protocol';
import type { Output } from '../../problem/outputs';
import { digest } from '../../node/problem-files/module-files';
import { excessAt } from '../../node/programs/solver';
import { SCREENED } from '../../node/run-folders/run-folder';
import { replaceFile, storing } from '../../node/text/durable';
import { orElse, readText } from '../../node/text/files';
import { LIMITS } from '../../problem/limits';
import { decodeEvaluation, encodeEvaluation } from '../../record/evaluation-json';
import { problemIdOf, type ProblemSource } from '../source';
import { answerTold, answerWith, namesByKind, type Measurements } from './measuring';
import { valuesIn } from './recorded';

export class Screen {
  /** The encoded answer at each point that passed. It is read when first needed. */
  private kept?: Record<string, unknown>;
  private hasGrown = false;
  private readonly path: string;
  private readonly byHand: Record<Request['kind'], string[]>;

  constructor(
    private readonly source: ProblemSource,
    folder = '.',
  ) {
    this.path = resolve(folder, SCREENED);
    this.byHand = namesByKind(source);
  }

  private get problem(): string {
    return digest(problemIdOf(this.source));
  }

  private get passed(): Record<string, unknown> {
    // If the file is lost or damaged, the values are only computed again.
    const read = (): object => {
      const { problem, passed } = JSON.parse(readText(this.path, LIMITS.checkpointLength));
      return problem === this.problem ? passed : {};
    };
    return (this.kept ??= { ...orElse(read, {}) });
  }

  private recall({ id, kind, x }: Request): ConstraintsEvaluation | null {
    if (kind !== 'constraints') return null;
    const evaluation = decodeEvaluation(id, this.passed[x.join()]);
    return orElse(() => {
      checkAnswer(this.source.spec, kind, evaluation, SCREENED);
      return 'values' in evaluation ? (evaluation as unknown as ConstraintsEvaluation) : null;
    }, null);
  }

  /** Takes a request that needs a person from the evaluator. */
  divert(request: Request, signal: AbortSignal): Promise<Evaluation | null> | undefined {
    return this.byHand[request.kind].length > 0 ? this.judge(request, signal) : undefined;
  }

  /** The answer that rules the point out, or null if it is for a person to try. */
  private async judge(request: Request, signal: AbortSignal): Promise<Evaluation | null> {
    const { source } = this;
    if (request.kind !== 'constraints' || this.recall(request) !== null) return null;
    const open = new Map(this.byHand.constraints.map((name) => [name, NaN]));
    const evaluation = (await answerWith(source, request, open, signal)) as
      ConstraintsEvaluation | FailedEvaluation;
    if (isError(evaluation)) return evaluation;
    const { values } = evaluation;
    if (source.spec.constraints.some((limits, j) => excessAt(limits, values[j]) > 0))
      return evaluation;
    this.passed[request.x.join()] = encodeEvaluation(request.kind, evaluation);
    this.hasGrown ||= !values.every(isNotMeasured) || evaluation.outputs !== undefined;
    return null;
  }

  /** The answer that a person's values complete. */
  async complete(
    request: Request,
    given: Measurements,
    signal: AbortSignal,
  ): Promise<AnyEvaluation> {
    const { source } = this;
    const earlier = this.recall(request);
    if (earlier === null) return answerTold(source, request, given, signal);
    const { values: constraints, outputs = {} } = earlier;
    const computed: [string, Output][] = [
      ...valuesIn(source.spec, { ...earlier, constraints }),
      ...Object.entries(outputs),
    ];
    // A formula may need what has just been measured.
    const formulas = (source.kind === 'file' && source.formulas) || {};
    const settled = computed.filter(([name]) => !Object.hasOwn(formulas, name));
    const evaluation = await answerTold(source, request, new Map([...settled, ...given]), signal);
    return earlier.outputs ? { ...evaluation, outputs } : evaluation;
  }

  /** Keeps what is known of the points that still wait. */
  save(pending: readonly Request[]): void {
    if (!this.hasGrown) return;
    const passed = Object.fromEntries(pending.map(({ x }) => [x.join(), this.passed[x.join()]]));
    const text = `${JSON.stringify({ problem: this.problem, passed })}\n`;
    storing(this.path, () => replaceFile(this.path, text));
  }
}
