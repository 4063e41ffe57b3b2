import * as z from 'zod/mini';
import { checkAnswer } from '../machine/check-evaluation';
import { checkExtension, type Extension } from '../machine/extend';
import type { Evaluation, Request } from '../machine/protocol';
import { count, requestSchema } from '../machine/schemas';
import { EvopError, quote } from '../problem/errors';
import { LIMITS } from '../problem/limits';
import { checkOptions } from '../problem/options';
import { parse } from '../problem/schema';
import { checkSpec, type CheckedSpec } from '../problem/spec';
import type { Options, Spec } from '../problem/types';
import { checkCheckpoint, type Checkpoint } from './checkpoint';
import { firstDifference } from './difference';
import { decodeEvaluation } from './evaluation-json';
import { JOURNAL_VERSION } from './journal-writer';
import { checkFormat, isRecord, parseJson, withoutMark } from './json';

/** A journal's text, or its lines one by one. */
export type JournalSource = string | Iterable<string>;

export interface JournalHeader {
  /** The revision of the algorithm that began the run. */
  revision: number;
  spec: Spec;
  options: Options;
}

export interface JournalEntry {
  request: Request;
  evaluation: Evaluation;
  /** The pass that asked. */
  restart: number;
}

export type Header = Omit<JournalHeader, 'spec'> & { spec: CheckedSpec };
export type Line = JournalEntry | { extend: Extension } | { checkpoint: Checkpoint };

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
    return { revision: parse(count, header.revision, 'edited', 'revision'), spec, options };
  });
}

const entrySchema = z.object({ request: requestSchema, restart: count });

function checkLine(value: unknown, spec: CheckedSpec): Line {
  if (isRecord(value) && 'extend' in value) return { extend: checkExtension(value.extend) };
  if (isRecord(value) && 'checkpoint' in value)
    return { checkpoint: checkCheckpoint(value.checkpoint) };
  const { request, restart } = parse(entrySchema, value, 'edited', '');
  if (request.x.length !== spec.variables.length)
    throw new EvopError('edited', 'request.x', 'has the wrong length.');
  const evaluation = decodeEvaluation(request.id, (value as { answer?: unknown }).answer);
  checkAnswer(spec, request.kind, evaluation, 'answer');
  return { request, evaluation: evaluation as unknown as Evaluation, restart };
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

  /** `number` is that of the last line read, counted from 1. */
  constructor(
    private readonly spec: CheckedSpec,
    public number = 1,
  ) {}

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
    if (isRecord(parsed.value) && parsed.value.format === 'evop-journal') {
      // Each call of minimize writes a header, also one that goes on from an earlier call's state.
      if (firstDifference(this.spec, readHeader(text).spec) !== null) refuseOtherRun(number);
      if (this.hasAnswers) this.headerAt = number;
      return null;
    }
    const line = atLine(number, () => checkLine(parsed.value, this.spec));
    if (this.headerAt !== null && !('checkpoint' in line)) refuseOtherRun(this.headerAt);
    this.headerAt = null;
    this.hasAnswers ||= 'request' in line;
    return line;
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

/** A journal's header and its history of requests and answers, whichever revision wrote it. */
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
