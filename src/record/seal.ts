// Checksums. They detect damage and edits, not forgery.
import { str as crc32 } from 'crc-32';
import { canonicalJson, withoutMark } from './json';

/** Of the data, however its keys are ordered or its text is laid out. */
export function checksumOf(content: object): string {
  return (crc32(canonicalJson(content)) >>> 0).toString(16).padStart(8, '0');
}

/** A journal's line, with the checksum of its content. */
export function sealed(content: object): string {
  return JSON.stringify({ ...content, sum: checksumOf(content) });
}

/** A line without a checksum passes: format 1 has none. */
export function isSealBroken({ sum, ...content }: Record<string, unknown>): boolean {
  return sum !== undefined && sum !== checksumOf(content);
}

/** The running checksum of a journal's text, after one more line. It begins at 0. */
export function sumAfter(sum: number, line: string): number {
  return crc32(withoutMark(line).trim(), sum | 0) >>> 0;
}
