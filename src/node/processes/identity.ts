// Names a process so that no other, here or elsewhere, now or later, is taken for it.
import { createHash } from 'node:crypto';
import { readFileSync, readlinkSync } from 'node:fs';
import { hostname } from 'node:os';
import { codeOf, orElse } from '../text/files';

export interface Identity {
  /** The place within which the pid means something. */
  machine: string;
  pid: number;
  /** When it started, which tells it from a later process with its pid. '0' if unknown. */
  birth: string;
}

const hashOf = (text: string): string =>
  createHash('sha256').update(text).digest('hex').slice(0, 8);

/** Containers may share a host name, but not both a kernel and a namespace of pids. */
function thisMachine(): string {
  const kernel = orElse(() => readFileSync('/proc/sys/kernel/random/boot_id', 'utf8'), '');
  return hashOf(hostname() + kernel + orElse(() => readlinkSync('/proc/self/ns/pid'), ''));
}

/** Whether /proc is there, and shows the pids that this process sees. */
export function hasProc(): boolean {
  return orElse(() => readlinkSync('/proc/self'), '') === String(process.pid);
}

/** Null if there is no such process. */
function birthOf(pid: number): string | null {
  const stat = hasProc() ? orElse(() => readFileSync(`/proc/${pid}/stat`, 'utf8'), null) : null;
  if (stat !== null) {
    const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    return fields[0] === 'Z' ? null : fields[19];
  }
  try {
    process.kill(pid, 0);
    return '0';
  } catch (error) {
    return codeOf(error) === 'EPERM' ? '0' : null;
  }
}

/** This process, as part of a file's name. */
export function ownName(): string {
  return `${thisMachine()}-${process.pid}-${birthOf(process.pid)}`;
}

/** The process in a file's name that begins with `prefix` and then an `ownName`. */
export function identityIn(name: string, prefix: string): Identity | null {
  const parts = new RegExp(`^${prefix}([0-9a-f]{8})-(\\d+)-(\\d+)(?:-\\w+)?$`).exec(name);
  return parts && { machine: parts[1], pid: Number(parts[2]), birth: parts[3] };
}

/** `unsure` says that some process has its pid, but that this system does not tell which. */
export function fateOf({
  machine,
  pid,
  birth,
}: Identity): 'alive' | 'dead' | 'unsure' | 'elsewhere' {
  // Release 1.0 knew a machine by its host name alone.
  if (machine !== thisMachine() && machine !== hashOf(hostname())) return 'elsewhere';
  const found = birthOf(pid);
  if (found === null) return 'dead';
  if (found === '0' || birth === '0') return 'unsure';
  return found === birth ? 'alive' : 'dead';
}
