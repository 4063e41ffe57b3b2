import * as z from 'zod/mini';
import type { Change } from '../machine/changes/change';
import { checkAnswer } from '../machine/answers/check-evaluation';
import { checkExtension, type Extension } from '../machine/changes/extend';
import type { Evaluation, Request } from '../machine/protocol';
import { count, numbers, requestSchema } from '../machine/schemas';
import { firstDifference } from '../problem/changes/difference';
import { EvopError, quote } from '../problem/errors';
import { LIMITS } from '../problem/limits';
import { checkOptions } from '../problem/options';
import { checkRevision } from '../problem/changes/revision';
import { isObject, parse } from '../problem/schema';
import { checkSpec, type CheckedSpec } from '../problem/spec';
import type { Observation, Options, Spec } from '../problem/types';
import { decodeChange, decodeObservations } from './change-json';
import { checkCheckpoint, type Checkpoint } from './checkpoint';
import { decodeEvaluation } from './evaluation-json';
import { JOURNAL_VERSION } from './journal-writer';
import { checkFormat, parseJson, withoutMark } from './json';
import { isSealBroken } from './seal';

/** A journal's text, or its lines one by one. */
export type JournalSource = string | Iterable<string>;

export interface JournalHeader {
  /** The revision of the algorithm that began the run. */
  revision: number;
  /** The problem as the run began. */
  spec: Spec;
  /** With `known`, if it began with any. */
  options: Options;
}

export interface JournalEntry {
  request: Request;
  evaluation: Evaluation;
  /** The pass that asked. */
  restart: number;
  /** If the answer was found at another point than this one, which `request.x` then is. */
  asked?: number[];
}

export type Header = Omit<JournalHeader, 'spec'> & { spec: CheckedSpec } & Seal;
/** A checkpoint `isOpening` if it follows a header, so that it may come from another history. */
export type Line = (
  JournalEntry | Change | { extend: Extension } | { checkpoint: Checkpoint; isOpening?: boolean }
) &
  Seal;

interface Seal {
  /** Its checksum does not match. */
  isEdited?: true;
}

const sealOf = (line: Record<string, unknown>): Seal =>
  isSealBroken(line) ? { isEdited: true } : {};

/** The known points in a header, as the line that would add them. They have the first ids. */
export function knownOf({ options }: Header): { observe: Observation[]; firstId: number } {
  return { observe: [...(options.known ?? [])], firstId: 1 };
}

/** Runs `read`, and reports any fault in the data as damage to this line. */
export function atLine<Value>(number: number, read: () => Value): Value {
  try {
    return read();
  } catch (cause) {
    if (!(cause instanceof EvopError) || cause.code === 'newer') throw cause;
    const fix = `was edited or damaged (${cause.message}) Restore the line, or cut the journal before it.`;
    throw new EvopError('edited', `journal line ${number}`, fix, { cause });
  }
}

export function readHeader(line: string): Header {
  const text = withoutMark(line);
  const parsed = parseJson(text, 'journal', LIMITS.journalLineLength);
  const isOurs = text.includes('"evop-journal"') || '{"format":"evop-journal"'.startsWith(text);
  if ('fault' in parsed && isOurs) {
    const [code, fault] =
      parsed.fault === 'truncated'
        ? (['truncated', 'is truncated'] as const)
        : (['edited', 'was edited or damaged'] as const);
    throw new EvopError(
      code,
      'journal',
      `${fault}: its first line is no whole header. Use an unchanged copy.`,
    );
  }
  const header = checkFormat('value' in parsed ? parsed.value : null, 'journal', JOURNAL_VERSION);
  return atLine(1, () => {
    const spec = checkSpec(header.spec);
    const options = checkOptions(header.options ?? null, spec.variables.length);
    const known = header.known !== undefined && {
      known: decodeObservations(spec, header.known, 'known'),
    };
    const revision = parse(count, header.revision, 'edited', 'revision');
    return { revision, spec, options: { ...options, ...known }, ...sealOf(header) };
  });
}

const entrySchema = z.object({
  request: requestSchema,
  restart: count,
  asked: z.optional(numbers),
});

function checkLine(value: unknown, spec: CheckedSpec): Line {
  if (isObject(value) && 'extend' in value) return { extend: checkExtension(value.extend) };
  if (isObject(value) && 'checkpoint' in value)
    return { checkpoint: checkCheckpoint(value.checkpoint) };
  const change = isObject(value) && decodeChange(spec, value);
  if (change) return change;
  const { request, restart, asked } = parse(entrySchema, value, 'edited', '');
  if (request.x.length !== spec.variables.length)
    throw new EvopError('edited', 'request.x', 'has the wrong length.');
  const evaluation = decodeEvaluation(request.id, (value as { answer?: unknown }).answer);
  checkAnswer(spec, request.kind, evaluation, 'answer');
  return {
    request,
    evaluation: evaluation as unknown as Evaluation,
    restart,
    ...(asked && { asked }),
  };
}

function refuseOtherRun(number: number): never {
  const fix = 'begins another run. Split the journal there, and give each run its own.';
  throw new EvopError('foreign', `journal line ${number}`, fix);
}

/** Reads the lines after the header. Only the last may be torn, as a crash leaves it. */
export class LineReader {
  private tornAt: number | null = null;
  private hasAnswers = false;
  /** The line of a repeated header, until the checkpoint that carries the run on has come. */
  private headerAt: number | null = null;
  private followsHeader: boolean;

  /** `number` is that of the last line read, counted from 1. */
  constructor(
    /** The problem as it stands after that line. */
    public spec: CheckedSpec,
    public number = 1,
  ) {
    this.followsHeader = number === 1;
  }

  /** Each call of minimize writes a header, also one that goes on from an earlier call's state. */
  private takeHeader(text: string): void {
    const { spec } = readHeader(text);
    try {
      // The state may have been revised between the calls.
      checkRevision(this.spec, spec);
    } catch {
      refuseOtherRun(this.number);
    }
    if (this.hasAnswers || firstDifference(this.spec, spec)) this.headerAt = this.number;
    this.followsHeader = true;
  }

  /** The line's content, or null for a blank or torn one. */
  read(text: string): Line | null {
    const number = ++this.number;
    if (text.trim() === '') return null;
    if (this.tornAt !== null) {
      const fix =
        'was edited or damaged: it is not JSON. Restore the line, or cut the journal before it.';
      throw new EvopError('edited', `journal line ${this.tornAt}`, fix);
    }
    const parsed = parseJson(text, `journal line ${number}`, LIMITS.journalLineLength);
    if (!('value' in parsed)) {
      this.tornAt = number;
      return null;
    }
    if (isObject(parsed.value) && parsed.value.format === 'evop-journal') {
      this.takeHeader(text);
      return null;
    }
    const line = atLine(number, () => checkLine(parsed.value, this.spec));
    if (this.headerAt !== null && !('checkpoint' in line)) refuseOtherRun(this.headerAt);
    this.headerAt = null;
    this.hasAnswers ||= 'request' in line;
    if ('checkpoint' in line)
      [this.spec, line.isOpening] = [line.checkpoint.state.spec, this.followsHeader];
    if ('revise' in line) this.spec = line.revise;
    this.followsHeader = false;
    return Object.assign(line, sealOf(parsed.value as Record<string, unknown>));
  }
}

function* linesOf(source: JournalSource): Generator<string, void> {
  if (typeof source !== 'string') {
    if (typeof source?.[Symbol.iterator] !== 'function' || ArrayBuffer.isView(source)) {
      throw new EvopError(
        'foreign',
        'journal',
        `must be its text or its lines, not ${quote(source)}.`,
      );
    }
    yield* source;
    return;
  }
  for (let from = 0; from < source.length;) {
    const end = source.indexOf('\n', from);
    yield source.slice(from, end < 0 ? undefined : end);
    from = end < 0 ? source.length : end + 1;
  }
}

/** The header, and the other lines as a stream. */
export function openJournal(source: JournalSource): {
  header: Header;
  lines: Iterable<{ line: Line; number: number }>;
} {
  const texts = linesOf(source);
  let header: Header;
  try {
    header = readHeader(texts.next().value ?? '');
  } catch (error) {
    texts.return();
    throw error;
  }
  const reader = new LineReader(header.spec);
  function* lines(): Generator<{ line: Line; number: number }> {
    for (const text of texts) {
      const line = reader.read(text);
      if (line !== null) yield { line, number: reader.number };
    }
  }
  return { header, lines: lines() };
}

/** A journal's header, and its requests and answers as they were recorded, by whichever revision. */
export function readJournal(source: JournalSource): {
  header: JournalHeader;
  entries: Iterable<JournalEntry>;
} {
  const { header, lines } = openJournal(source);
  function* entries(): Generator<JournalEntry> {
    for (const { line } of lines) if ('request' in line) yield line;
  }
  return { header: header as JournalHeader, entries: entries() };
}
