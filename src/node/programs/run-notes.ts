// What a run has learnt of its programs, kept in its folder so that it holds after `resume` too.
import { join } from 'node:path';
import * as z from 'zod/mini';
import type { Evaluate } from '../../host/evaluator';
import { LIMITS } from '../../problem/limits';
import { RESIDUALS } from '../../problem/outputs';
import { shapeSchema, Shapes } from '../outputs/shapes';
import { PROGRAM_NOTES } from '../run-folders/run-folder';
import { replaceFile } from '../text/durable';
import { orElse, readText } from '../text/files';

const notesSchema = z.object({
  format: z.literal('evop-programs'),
  /** Of the code whose logs had these shapes. */
  fingerprint: z.record(z.string(), z.string()),
  shapes: z.array(z.tuple([z.string(), shapeSchema])),
  written: z.array(z.string()),
});
type Stored = z.infer<typeof notesSchema>;

/** Null if there are none, or they are damaged: they can be learnt again. */
export function storedNotes(runFolder: string): Stored | null {
  const path = join(runFolder, PROGRAM_NOTES);
  return orElse(() => notesSchema.parse(JSON.parse(readText(path, LIMITS.problemFileBytes))), null);
}

export class RunNotes {
  readonly shapes: Shapes;
  /** The files that look like code but that the programs write, from the problem's folder. */
  private readonly written: Set<string>;

  /** Without a `home`, they last only as long as this process. */
  constructor(
    private readonly home?: { runFolder: string; fingerprint: Stored['fingerprint'] },
    earlier?: Stored | null,
  ) {
    this.shapes = new Shapes(new Map(earlier?.shapes), () => this.save());
    this.written = new Set(earlier?.written);
  }

  noteWritten(files: readonly string[]): void {
    if (files.every((file) => this.written.has(file))) return;
    files.forEach((file) => this.written.add(file));
    this.save();
  }

  /** Never throws: the answer in hand matters more, and the journal reports a full disk. */
  private save(): void {
    if (this.home === undefined) return;
    const { runFolder, fingerprint } = this.home;
    const [shapes, written] = [[...this.shapes.known], [...this.written]];
    const stored: Stored = { format: 'evop-programs', fingerprint, shapes, written };
    orElse(
      () => replaceFile(join(runFolder, PROGRAM_NOTES), `${JSON.stringify(stored)}\n`),
      undefined,
    );
  }
}

/** Hands the notes to the solver. Workers have their own, so a list's length is checked here too. */
export function withNotes(evaluate: Evaluate, notes: RunNotes): Evaluate {
  const name = `the list of ${RESIDUALS}`;
  return async (request, context) => {
    const noted = { ...context, notes };
    const evaluation = await evaluate(request, noted);
    const list = RESIDUALS in evaluation ? Array.from(evaluation.residuals ?? []) : [];
    // No program runs at a point that a formula rules out.
    if (list.length === 0 || !list.every(Number.isFinite)) return evaluation;
    const traits = { length: list.length };
    const doubt = notes.shapes.doubtOf(name, traits, true);
    if (doubt !== undefined) return { id: request.id, error: `${name} ${doubt}.` };
    notes.shapes.learn(name, traits);
    return evaluation;
  };
}
