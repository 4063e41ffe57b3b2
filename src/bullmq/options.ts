import * as z from 'zod/mini';
import { EvopError } from '../problem/errors';
import { aFunction, fields, mustBe, parse } from '../problem/schema';

export interface QueueOptions {
  /** redis://[user:password@]host[:port][/database], or rediss:// for TLS. */
  url: string;
  /** Names the problem and its version. Workers serve only coordinators that give the same text. */
  problemId: string;
  /** Receives what a person should know, such as that no worker is connected. */
  onNotice?: (message: string) => void;
}

export const someText = z.string(mustBe('text'));

/** Checks the options that coordinators and workers share, and those in `shape`. */
export function checkQueueOptions(options: QueueOptions, shape: z.core.$ZodLooseShape): void {
  // The URL has a check of its own, which never quotes it.
  const shared = { url: z.unknown(), problemId: someText, onNotice: z.optional(aFunction) };
  if (typeof options === 'string')
    throw new EvopError('invalid-option', 'options', 'must be an object: { url, problemId }.');
  parse(fields({ ...shared, ...shape }), options, 'invalid-option', 'options');
}
