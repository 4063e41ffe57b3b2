// Files in the problem's folder, which all points have in common.
import { runsInScratch, type Program } from '../../problem-files/program-spec';
import { STREAMS } from './program-logs';

/** An output file that is not in the scratch folder. Runs that write one take turns. */
export function sharedFileOf(program: Program): string | undefined {
  return Object.values(program.places ?? {}).find(
    ({ file }) =>
      file !== undefined &&
      !STREAMS.includes(file) &&
      !file.startsWith('{scratch}') &&
      (!runsInScratch(program) || /^([/\\]|\.\.|\w:)/.test(file)),
  )?.file;
}

/** What to tell a user who runs `jobs` points at once, in rounds of `batch`. */
export function sharingNotes(programs: readonly Program[], jobs: number, batch: number): string[] {
  return programs.flatMap((program, p) => {
    const file = sharedFileOf(program);
    const getsNoValue =
      !runsInScratch(program) && !program.command.some((word) => word.includes('{'));
    const followsAnother = programs.slice(0, p).some((other) => !runsInScratch(other));
    return [
      jobs > 1 &&
        file !== undefined &&
        `programs[${p}] writes ${file} outside its scratch folder, so it runs one point at a time, not ${jobs}. Have it write in {scratch}, or give it templates or inputs, so that it runs there.`,
      Math.max(jobs, batch) > 1 &&
        getsNoValue &&
        followsAnother &&
        `programs[${p}] has no variable among its arguments. If it reads a file that an earlier program writes, it will get another point's. Make the two one program with a list of commands.`,
    ].filter((note) => note !== false);
  });
}
