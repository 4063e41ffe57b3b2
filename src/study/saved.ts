// A study as one file: its journal, with the checkpoint of those lines as a last line.
import { allLines, memoryStore, type RunStore } from '../host/keeping/store';
import { isObject } from '../problem/schema';
import { openJournal } from '../record/journal-reader';
import { canonicalJson, withoutMark } from '../record/json';
import { remarksIn } from './remarks';
import type { KeptStudy } from './study';

export interface Saved {
  lines: string[];
  checkpoint: string | null;
}

const [OPENING, CLOSING] = ['{"checkpoint":', '}'];

/** Whether the text begins like a journal. */
export const isSaved = (text: string): boolean =>
  /^\s*\{\s*"format"\s*:\s*"evop-journal"/.test(withoutMark(text.slice(0, 200)));

/** It takes the journal of a run folder too. Every line is checked. */
export function readSaved(text: string): Saved {
  const lines = withoutMark(text).trimEnd().split(/\r?\n/);
  let last: { line: object; number: number } | undefined;
  for (last of openJournal(lines).lines);
  // A crash may have torn the last line.
  lines.length = last?.number ?? 1;
  const checkpoint = last && 'checkpoint' in last.line ? last.line.checkpoint : null;
  if (!isObject(checkpoint) || checkpoint.journalLines === 0) return { lines, checkpoint: null };
  const line = JSON.parse(lines.pop() as string) as { checkpoint: unknown };
  return { lines, checkpoint: JSON.stringify(line.checkpoint) };
}

/** A store in memory that begins with a saved study. */
export function storeWith({ lines, checkpoint }: Saved): RunStore {
  const store = memoryStore();
  for (const line of lines) void store.appendJournal(line);
  return { ...store, readCheckpoint: () => checkpoint };
}

export async function savedText({ session, model }: KeptStudy): Promise<string> {
  const store = session.store as RunStore;
  // Before format 3, a journal did not have the formulas.
  const { formulas = {} } = await remarksIn(store);
  if (model.formulas && canonicalJson(formulas) !== canonicalJson(model.formulas))
    await session.remark({ code: [], formulas: model.formulas });
  const lines = (await allLines(store)).slice(0, session.lines);
  return `${[...lines, OPENING + session.checkpoint() + CLOSING].join('\n')}\n`;
}
