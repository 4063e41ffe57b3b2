import { str as crc32 } from 'crc-32';
import { minimize, type MinimizeOptions, type Problem, type RunStore } from '../../src';
import { canonicalJson } from '../../src/record/json';
import { TrialTable } from '../../src/study';

export function recorded(problem: Problem, options: MinimizeOptions) {
  const lines: string[] = [];
  const found = minimize(problem, { ...options, journal: (line) => lines.push(line) });
  return { found, lines };
}

/** A changed checkpoint with a checksum that fits, as another release would have written it. */
export function resealed(
  text: string,
  change: (checkpoint: ReturnType<typeof JSON.parse>) => void,
) {
  const checkpoint = { ...JSON.parse(text), checksum: undefined };
  change(checkpoint);
  return JSON.stringify({
    ...checkpoint,
    checksum: (crc32(canonicalJson(checkpoint)) >>> 0).toString(16).padStart(8, '0'),
  });
}

export function memoryStore(lines: string[] = [], checkpoint: string | null = null) {
  const data = { lines, checkpoint };
  const store: RunStore = {
    appendJournal: async (line) => void data.lines.push(line),
    readJournal: (skip) => data.lines.slice(skip),
    writeCheckpoint: async (text) => void (data.checkpoint = text),
    readCheckpoint: async () => data.checkpoint,
  };
  return { data, store };
}

/** A journal's line without its checksum, as format 1 has it. */
export const unsealed = (line: string) => JSON.stringify({ ...JSON.parse(line), sum: undefined });

export async function all<Item>(items: AsyncIterable<Item>) {
  const list: Item[] = [];
  for await (const item of items) list.push(item);
  return list;
}

export const rowsOf = async (journal: string[]) =>
  all((await TrialTable.of({ readJournal: () => journal }))!.rows());
