import { EvopError } from '../problem/errors';

/** Where a fault is, as a spreadsheet shows it. */
export interface Place {
  path: string;
  /** Counted from 1. */
  row?: number;
  /** Counted from 0. */
  column?: number;
  heading?: string;
}

export function columnLetters(index: number): string {
  const last = String.fromCharCode(65 + (index % 26));
  return index < 26 ? last : columnLetters(Math.floor(index / 26) - 1) + last;
}

export function refuseAt({ path, row, column, heading }: Place, detail: string): never {
  const parts = [
    path,
    row !== undefined && `row ${row}`,
    column !== undefined && `column ${columnLetters(column)}${heading ? ` (${heading})` : ''}`,
  ];
  const field = parts.filter(Boolean).join(', ');
  throw new EvopError('invalid-file', field, `${detail} Nothing was recorded.`);
}
