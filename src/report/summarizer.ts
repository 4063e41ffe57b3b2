import type { Reading } from '../study';
import { Digester } from './analysis/digest';
import { columnsOf } from './columns';
import type { RunSummary } from './page/view';

/** What the page needs of a run, kept up to date as its journal grows. */
export class Summarizer {
  private digester!: Digester;

  constructor(private readonly reading: Reading) {}

  /** Null if nothing is new since the last call. */
  async catchUp(): Promise<RunSummary | null> {
    const { reading } = this;
    const news = await reading.catchUp();
    if (news === null) return null;
    const [{ spec, shown }, result] = [reading, reading.result()];
    if (news.isAnew) this.digester = new Digester(columnsOf(shown));
    this.digester.wanted = result;
    for await (const row of news.rows) this.digester.add(row);
    const digest = this.digester.digest(reading.waiting());
    const [insight, open] = [reading.insight(result), reading.openTrials()];
    return { spec: shown, ...(spec !== shown && { revised: spec }), result, digest, insight, open };
  }
}

export const summaryOf = (reading: Reading): Promise<RunSummary> =>
  new Summarizer(reading).catchUp() as Promise<RunSummary>;
