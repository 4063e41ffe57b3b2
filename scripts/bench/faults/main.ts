// npm run bench:faults -- [--disk RUNS] [--queue RUNS] [--from SEED] [--lanes N]
import { parseArgs } from 'node:util';
import type { Verdict } from './audit';
import { diskTrial, Victim } from './disk';
import { Cluster, queueTrial } from './queue';

const flag = (fallback: number): { type: 'string'; default: string } => ({
  type: 'string',
  default: String(fallback),
});
const { values } = parseArgs({
  options: { disk: flag(1000), queue: flag(100), from: flag(1), lanes: flag(2) },
});

/** Shares the seeds among lanes that run side by side, and prints the totals. */
async function trial(
  title: string,
  runs: number,
  lane: (seeds: Iterable<number>, report: (verdict: Verdict) => void) => Promise<void>,
): Promise<void> {
  if (runs === 0) return;
  const seeds = Array.from({ length: runs }, (_, i) => Number(values.from) + i).values();
  const verdicts: Verdict[] = [];
  const report = (verdict: Verdict): void => {
    verdicts.push(verdict);
    for (const broken of verdict.broken)
      console.log(`${title}, seed ${verdict.seed} (${verdict.faults.join(', ')}): ${broken}`);
  };
  await Promise.all(Array.from({ length: Number(values.lanes) }, () => lane(seeds, report)));
  const faults = verdicts.flatMap((verdict) => verdict.faults);
  const failed = verdicts.filter(({ broken }) => broken.length > 0).length;
  console.log(`${title}: ${verdicts.length} runs, ${faults.length} faults.`);
  for (const kind of [...new Set(faults)].sort())
    console.log(`  ${kind}: ${faults.filter((each) => each === kind).length}`);
  const inFlight = verdicts.reduce((sum, verdict) => sum + verdict.inFlight, 0);
  console.log(`  Evaluations struck between their end and their record, and repeated: ${inFlight}`);
  console.log(`  Runs with a lost answer, a false record or another result: ${failed}`);
  if (failed > 0) process.exitCode = 1;
}

async function main(): Promise<void> {
  await trial('Disk', Number(values.disk), async (seeds, report) => {
    const victim = new Victim();
    try {
      for (const seed of seeds) report(await diskTrial(victim, seed));
    } finally {
      victim.close();
    }
  });
  await trial('Queue', Number(values.queue), async (seeds, report) => {
    const cluster = new Cluster();
    try {
      await cluster.start();
      for (const seed of seeds) report(await queueTrial(cluster, seed));
    } finally {
      await cluster.close();
    }
  });
}

void main();
