import { growingRun } from '../../node/run-folders/growing-run';
import { messageOf } from '../../problem/errors';
import { Reading } from '../../study';
import { noticePage, reportPage } from '../page/page';
import { Summarizer } from '../summarizer';

/** Gives a folder's page as it stands. It reads and draws only when asked, and only what is new. */
export function livePage(folder: string, titleOf: () => string): () => Promise<string> {
  let run = growingRun(folder);
  let summarizer: Summarizer | null = null;
  let page = '';

  async function update(): Promise<string> {
    try {
      if (summarizer === null || !run.isIntact()) {
        const reading = await Reading.open((run = growingRun(folder)));
        summarizer = reading && new Summarizer(reading);
      }
      if (summarizer === null) return noticePage(titleOf(), 'The run has written nothing yet.');
      const summary = await summarizer.catchUp();
      return summary === null ? page : (page = await reportPage(titleOf(), summary, true));
    } catch (error) {
      // The folder may be mended, so the next request starts afresh.
      summarizer = null;
      return noticePage(titleOf(), messageOf(error));
    }
  }

  let underWay: Promise<string> | null = null;
  return () => (underWay ??= update().finally(() => (underWay = null)));
}
