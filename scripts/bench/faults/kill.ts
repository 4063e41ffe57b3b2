// npm run bench:kill -- [KILLS]
import { killAtRandom } from './kill-trial';

const SETTINGS = { Rounds: [], Rolling: ['--batch', '4', '--schedule', 'rolling'] };

async function main(): Promise<void> {
  for (const [name, flags] of Object.entries(SETTINGS)) {
    const trial = await killAtRandom(Number(process.argv[2] ?? 100), flags);
    const { kills, runs, differing, repeats, mostRepeats } = trial;
    console.log(
      `${name}: ${kills} kills over ${runs} runs; ${differing} ended with another result.`,
    );
    console.log(`${repeats} evaluations were repeated, at most ${mostRepeats} for one kill.`);
    if (differing > 0 || mostRepeats > 1) process.exitCode = 1;
  }
}

void main();
