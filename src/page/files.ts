// Files into and out of the page, and drafts that outlast a reload.
import { EvopError } from '../problem/errors';
import { pastOfSheet, wantedBy } from '../sheets/past';
import { MOST_SHEET_BYTES, parseSheet, readSheet } from '../sheets/rows';
import type { FilledSheet, Model } from '../study';

export async function bytesOf(file: File): Promise<Uint8Array> {
  if (file.size <= MOST_SHEET_BYTES) return new Uint8Array(await file.arrayBuffer());
  throw new EvopError(
    'too-large',
    file.name,
    `is larger than the limit of ${MOST_SHEET_BYTES} bytes.`,
  );
}

/** `source` is a file, or cells that were pasted. */
export async function sheetOf(
  model: Model,
  source: File | string,
  ids = false,
): Promise<FilledSheet> {
  const wanted = wantedBy(model, ids);
  if (typeof source !== 'string')
    return pastOfSheet(
      model,
      source.name,
      await readSheet(source.name, await bytesOf(source), wanted),
    );
  const name = 'the pasted cells';
  return pastOfSheet(model, name, parseSheet(name, source, wanted));
}

export function download(name: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: 'application/octet-stream' }));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export const withoutEnding = (name: string): string => name.replace(/(\.evop)?\.\w+$/, '');

/** What is typed and not yet recorded belongs to one tab. Where it cannot be kept, it is only shown. */
export function keepDraft(key: string, draft: unknown): void {
  try {
    sessionStorage.setItem(`evop ${key}`, JSON.stringify(draft));
  } catch {
    return;
  }
}

export function keptDraft<Draft>(key: string, otherwise: Draft): Draft {
  try {
    return (
      (JSON.parse(sessionStorage.getItem(`evop ${key}`) ?? 'null') as Draft | null) ?? otherwise
    );
  } catch {
    return otherwise;
  }
}
