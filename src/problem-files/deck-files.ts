// Which files a program finds in its scratch folder, by their names alone.
import { basename, isAbsolute, normalize } from 'pathe';

export interface DeckFiles {
  /** The template of each file to write, by that file's name. */
  templates?: Readonly<Record<string, string>>;
  /** Files and folders to copy as they are. */
  inputs?: readonly string[];
}

export function leavesFolder(path: string): boolean {
  return isAbsolute(path) || ['..', '.'].includes(normalize(path).split('/')[0]);
}

/** An input keeps its path from the problem's folder. One from outside keeps only its name. */
export function placeOfInput(input: string): string {
  const path = normalize(input).replace(/\/$/, '');
  return leavesFolder(input) ? basename(path) : path;
}

/** Whether the scratch folder will hold a file of this path. */
export function isInDeck({ templates = {}, inputs = [] }: DeckFiles, path: string): boolean {
  const places = [...Object.keys(templates).map(normalize), ...inputs.map(placeOfInput)];
  return places.some((place) => `${normalize(path)}/`.startsWith(`${place}/`));
}
