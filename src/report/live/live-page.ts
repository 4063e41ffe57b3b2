import { messageOf } from '../../problem/errors';
import { noticePage, reportPage } from '../page/page';
import { RunFollower } from '../run-follower';

/** Gives a folder's page as it stands. It reads and draws only when asked, and only what is new. */
export function livePage(folder: string, titleOf: () => string): () => Promise<string> {
  let follower: RunFollower | null = null;
  let page = '';

  async function update(): Promise<string> {
    try {
      if (!follower?.isIntact()) follower = await RunFollower.open(folder);
      else if (!follower.catchUp()) return page;
      if (follower === null) return noticePage(titleOf(), 'The run has written nothing yet.');
      return (page = await reportPage(titleOf(), follower.summary(), true));
    } catch (error) {
      // The folder may be mended, so the next request starts afresh.
      follower = null;
      return noticePage(titleOf(), messageOf(error));
    }
  }

  let underWay: Promise<string> | null = null;
  return () => (underWay ??= update().finally(() => (underWay = null)));
}
