import { stringify } from 'csv-stringify/sync';

/** A spreadsheet would run text that begins like a formula. Numbers are left as they are. */
function asText(text: string): string {
  return /^\s*[=+\-@\uff1d\uff0b\uff0d\uff20]|^[\t\r]/.test(text) ? `'${text}` : text;
}

export function csvText(records: unknown[][]): string {
  return stringify(records, {
    cast: { string: asText, boolean: String },
    quoted_match: /[\r\n;\t]/,
  });
}
