// run.json: what the command line needs, beside the journal and checkpoint, to go on with a run.
import { randomUUID } from 'node:crypto';
import { existsSync, statSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import * as z from 'zod/mini';
import { readText } from '../text/files';
import { CHECKPOINT, JOURNAL, RECORD } from './run-folder';
import { replaceFile, storing } from '../text/durable';
import { EvopError } from '../../problem/errors';
import { LIMITS } from '../../problem/limits';
import { optionsSchema } from '../../problem/options';
import { parse, positiveNumber, wholeNumber } from '../../problem/schema';
import type { Options } from '../../problem/types';
import { checkFormat, parseJson } from '../../record/json';
import { fingerprintOf, loadSource, type ProblemSource } from '../sources/source';
import type { HostFlags } from '../sources/evaluators';

const VERSION = 1;

export interface RunRecord {
  id: string;
  /** A built-in name, or a file's path from the run folder. */
  problem: string;
  /** The file's full path, for when the run folder has moved without it. */
  fullPath: string | null;
  fingerprint: Record<string, string>;
  /** Used only if the run died before its journal had a header. */
  options: Options;
  /** The full paths that were given to --from, for the same case. */
  from?: string[];
  host: HostFlags;
  /** The URL itself is never stored, since it may hold a password. */
  usesRedis: boolean;
}

const recordSchema: z.ZodMiniType<RunRecord> = z.object({
  id: z.string(),
  problem: z.string(),
  fullPath: z.nullable(z.string()),
  fingerprint: z.record(z.string(), z.string()),
  options: optionsSchema,
  from: z.optional(z.array(z.string())),
  host: z.object({
    jobs: z.optional(wholeNumber(1, LIMITS.batch)),
    timeout: z.optional(positiveNumber),
    retries: z.optional(wholeNumber(0, LIMITS.retries)),
  }),
  usesRedis: z.boolean(),
});

export function holdsRun(folder: string): boolean {
  return [RECORD, JOURNAL, CHECKPOINT].some(
    (name) => existsSync(join(folder, name)) && statSync(join(folder, name)).size > 0,
  );
}

export function requireRun(folder: string): void {
  if (!holdsRun(folder))
    throw new EvopError(
      'folder',
      folder,
      'holds no run. Give the folder that was passed to --out.',
    );
}

export function refuseOverwrite(folder: string, resume: string): void {
  if (!holdsRun(folder)) return;
  throw new EvopError(
    'folder',
    folder,
    `already holds a run. Choose another folder, or go on with it: ${resume}`,
  );
}

export function newRecord(
  folder: string,
  source: ProblemSource,
  settings: Pick<RunRecord, 'options' | 'from' | 'host' | 'usesRedis'>,
): RunRecord {
  const fullPath = source.kind === 'built-in' ? null : resolve(source.name);
  const problem = fullPath === null ? source.name : relative(folder, fullPath);
  return { id: randomUUID(), problem, fullPath, fingerprint: fingerprintOf(source), ...settings };
}

export function writeRecord(folder: string, record: RunRecord): void {
  const path = join(folder, RECORD);
  storing(path, () =>
    replaceFile(
      path,
      `${JSON.stringify({ format: 'evop-run', version: VERSION, ...record }, null, 2)}\n`,
    ),
  );
}

export function readRecord(folder: string): RunRecord {
  requireRun(folder);
  const path = join(folder, RECORD);
  if (!existsSync(path)) {
    throw new EvopError(
      'folder',
      folder,
      `has no ${RECORD} to name its problem. If a program began this run, go on with it there: in Python with out, or in TypeScript with its store.`,
    );
  }
  const parsed = parseJson(readText(path, LIMITS.problemFileBytes), path, LIMITS.problemFileBytes);
  if ('fault' in parsed)
    throw new EvopError('edited', path, 'is not valid JSON. Restore it from a copy.');
  return parse(recordSchema, checkFormat(parsed.value, 'run', VERSION), 'edited', RECORD);
}

export function recordedSource(
  folder: string,
  { problem, fullPath }: RunRecord,
): Promise<ProblemSource> {
  if (fullPath === null) return loadSource(problem);
  const beside = resolve(folder, problem);
  return loadSource(existsSync(beside) ? beside : fullPath);
}
