export type EvopErrorCode =
  | 'invalid-spec'
  | 'invalid-option'
  | 'invalid-evaluation'
  | 'invalid-file'
  | 'truncated'
  | 'edited'
  | 'foreign'
  | 'newer'
  | 'too-large'
  | 'problem-changed'
  | 'folder'
  | 'locked'
  | 'storage'
  | 'program'
  | 'queue';

/** Every error that evop raises itself. The message names the field and the fix. */
export class EvopError extends Error {
  override readonly name = 'EvopError';

  constructor(
    readonly code: EvopErrorCode,
    /** What is wrong: a path such as `variables[0].min`, or a file. */
    readonly field: string,
    /** The message without the field. */
    readonly detail: string,
    options?: { cause?: unknown },
  ) {
    super(`${field}: ${detail}`, options);
  }
}

export function refuseSpec(field: string, detail: string): never {
  throw new EvopError('invalid-spec', field, detail);
}

/** The text of anything that user code may throw. */
export function messageOf(thrown: unknown): string {
  try {
    const message = (thrown as { message?: unknown } | null)?.message;
    return typeof message === 'string' && message !== '' ? message : String(thrown);
  } catch {
    return 'an error that has no text';
  }
}

export function isPromise(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as { then?: unknown } | null)?.then === 'function';
}

/** A wrong value, short enough to quote in a message. */
export function quote(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(shorten(value, 60));
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if (isPromise(value)) return 'a promise';
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'bigint') return `the BigInt ${value}n`;
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

export function shorten(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length - 1)}…` : text;
}
