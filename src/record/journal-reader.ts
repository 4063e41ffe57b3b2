import * as z from 'zod/mini';
import { checkReported } from '../machine/changes/amend';
import type { Change } from '../machine/changes/change';
import { checkAnswer } from '../machine/answers/check-evaluation';
import { checkExtension, type Extension } from '../machine/changes/extend';
import type { Evaluation, Request } from '../machine/protocol';
import { count, numbers, requestSchema } from '../machine/schemas';
import { firstDifference } from '../problem/changes/difference';
import { EvopError, quote } from '../problem/errors';
import { LIMITS } from '../problem/limits';
import { checkOptions } from '../problem/options';
import type { Formulas } from '../problem/outputs';
import { checkRevision } from '../problem/changes/revision';
import { isObject, parse } from '../problem/schema';
import { checkSpec, type CheckedSpec } from '../problem/spec';
import type { Observation, Options, Spec } from '../problem/types';
import { decodeChange, decodeObservations } from './change-json';
import { checkCheckpoint, type Checkpoint } from './checkpoint';
import { decodeEvaluation } from './evaluation-json';
import { JOURNAL_VERSION } from './journal-writer';
import { checkFormat, nestingOf, parseJson, withoutMark } from './json';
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
  /** The trial that it belongs to: the id of that one's first request. Absent before format 3. */
  trial?: number;
  /** Its request was made for it, before the rest of its round was in. */
  ahead?: true;
}

/** A line that is for the study, and does not change the state. */
export type Remark =
  /** What was changed in the problem's code, and accepted; and its formulas from then on. */
  | { code: string[]; formulas?: Formulas }
  /** What was computed for a pending request, while a person has yet to measure the rest. */
  | { screened: number; answer: Record<string, unknown> };

export type Header = Omit<JournalHeader, 'spec'> & {
  spec: CheckedSpec;
  formulas?: Formulas;
} & Seal;
/** A checkpoint `isOpening` if it follows a header, so that it may come from another history. */
export type Line = (
  | JournalEntry
  | Change
  | Remark
  | { extend: Extension }
  | { checkpoint: Checkpoint; isOpening?: boolean }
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

/** The problem that holds after this line, if the line names one. */
export function specAfter(line: Line): CheckedSpec | null {
  return 'revise' in line ? line.revise : 'checkpoint' in line ? line.checkpoint.state.spec : null;
}

export const ANSWER_START = '{"request":{"id":';
const SEALED_END = /(?:"trial":(\d+),)?"sum":"\w{8}"\}\s*$/;

/** The ids in an answer's line as evop lays it out, without the cost of reading it. Else null. */
export function glance(text: string): { id: number; trial?: number } | null {
  const end = text.startsWith(ANSWER_START) ? SEALED_END.exec(text.slice(-60)) : null;
  const id = parseInt(text.slice(ANSWER_START.length, ANSWER_START.length + 20), 10);
  return end && { id, trial: end[1] ? Number(end[1]) : undefined };
}

const formulasSchema = z.optional(z.record(z.string(), z.union([z.string(), z.array(z.string())])));
const codeSchema = z.object({ code: z.array(z.string()), formulas: formulasSchema });
const screenedSchema = z.object({ screened: count, answer: z.looseObject({}) });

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
    const formulas = parse(formulasSchema, header.formulas, 'edited', 'formulas');
    const whole = { revision, spec, options: { ...options, ...known } };
    return { ...whole, ...(formulas && { formulas }), ...sealOf(header) };
  });
}

const entrySchema = z.object({
  request: requestSchema,
  restart: count,
  asked: z.optional(numbers),
  trial: z.optional(count),
  ahead: z.optional(z.literal(true)),
});

function checkLine(value: unknown, spec: CheckedSpec): Line {
  if (isObject(value) && 'extend' in value) return { extend: checkExtension(value.extend) };
  if (isObject(value) && 'checkpoint' in value)
    return { checkpoint: checkCheckpoint(value.checkpoint) };
  if (isObject(value) && 'code' in value) return parse(codeSchema, value, 'edited', '');
  if (isObject(value) && 'screened' in value) return parse(screenedSchema, value, 'edited', '');
  const change = isObject(value) && decodeChange(spec, value);
  if (change) return change;
  const { request, restart, asked, trial, ahead } = parse(entrySchema, value, 'edited', '');
  if (request.x.length !== spec.variables.length)
    throw new EvopError('edited', 'request.x', 'has the wrong length.');
  const evaluation = decodeEvaluation(request.id, (value as { answer?: unknown }).answer);
  checkAnswer(spec, request.kind, evaluation, 'answer');
  if (evaluation.alsoMeasured !== undefined)
    checkReported(spec, Object(evaluation.alsoMeasured), 'answer.alsoMeasured');
  return {
    request,
    evaluation: evaluation as unknown as Evaluation,
    restart,
    ...(asked && { asked }),
    ...(trial && { trial }),
    ...(ahead && { ahead }),
  };
}

function refuseOtherRun(number: number): never {
  const fix = 'begins another run. Split the journal there, and give each run its own.';
  throw new EvopError('foreign', `journal line ${number}`, fix);
}

export function refuseLine(number: number): never {
  const fix =
    'was edited or damaged: it is not JSON. Restore the line, or cut the journal before it.';
  throw new EvopError('edited', `journal line ${number}`, fix);
}

/** Whether a crash can have left this text, which is not JSON. A line that has its end was whole. */
export function mayBeTorn(text: string): boolean {
  if (text.includes('\0')) return true;
  const hasEnd = /sum\W*\w{8}\W*[}\n]\s*$/.test(text.slice(-60));
  return !hasEnd && (nestingOf(text).isOpen || !/\}\s*$/.test(text));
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

  /** Counts an answer's line without reading it. */
  passAnswer(): number {
    [this.hasAnswers, this.followsHeader] = [true, false];
    return ++this.number;
  }

  /** The line's content, or null for a blank or torn one. */
  read(text: string): Line | null {
    const number = ++this.number;
    if (text.trim() === '') return null;
    if (this.tornAt !== null) refuseLine(this.tornAt);
    const parsed = parseJson(text, `journal line ${number}`, LIMITS.journalLineLength);
    if (!('value' in parsed)) {
      if (!mayBeTorn(text)) refuseLine(number);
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

/** Reads a journal's lines from its header on. The header is read as its known points. */
export class JournalReader {
  header!: Header;
  private rest: LineReader | null = null;

  get number(): number {
    return this.rest?.number ?? 0;
  }

  passAnswer(): number {
    return (this.rest as LineReader).passAnswer();
  }

  read(text: string): Line | null {
    if (this.rest !== null) return this.rest.read(text);
    this.header = readHeader(text);
    this.rest = new LineReader(this.header.spec);
    return knownOf(this.header);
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
