// The first seeds of `npm run bench:faults`.
import { diskTrial, Victim } from '../../scripts/bench/faults/disk';
import { Cluster, queueTrial } from '../../scripts/bench/faults/queue';
import { needing } from '../support/cli';

test('kills, short writes and I/O errors lose nothing and change nothing', async () => {
  const victim = new Victim();
  try {
    for (const seed of [1, 2, 3, 4, 5, 6])
      expect(await diskTrial(victim, seed)).toMatchObject({ seed, broken: [] });
  } finally {
    victim.close();
  }
});

needing('redis-server')('on a real Redis', () => {
  test('stopped workers and a stopped server lose nothing and change nothing', async () => {
    const cluster = new Cluster();
    try {
      await cluster.start();
      for (const seed of [1, 2]) {
        const { faults, broken } = await queueTrial(cluster, seed);
        expect([faults.length > 0, broken]).toEqual([true, []]);
      }
    } finally {
      await cluster.close();
    }
  });
});
