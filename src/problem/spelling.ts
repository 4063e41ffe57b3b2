import { distance } from 'fastest-levenshtein';

const fold = (word: string): string => word.toLowerCase().replace(/[-_ ]/g, '');

const letters = (word: string): string => [...word].sort().join('');

/** The known word that `typed` most likely misspells, if any is close. */
export function likelyMeant(typed: string, known: readonly string[]): string | undefined {
  if (known.includes(typed)) return typed;
  const word = fold(typed.slice(0, 100));
  let nearest: string | undefined;
  let least = word.length > 4 ? 3 : 2;
  for (const candidate of known) {
    const other = fold(candidate);
    if (Math.abs(other.length - word.length) >= least) continue;
    // Letters typed out of order are one slip, not two.
    const isShuffled = letters(word) === letters(other);
    const edits = Math.min(distance(word, other), isShuffled ? 1 : Infinity);
    if (edits < least) [nearest, least] = [candidate, edits];
  }
  return nearest;
}

/** `typed` as `known` spells it: an accented letter has two forms in Unicode, which look the same. */
export function asKnown(typed: string, known: readonly string[]): string {
  if (known.includes(typed)) return typed;
  const form = typed.normalize();
  return known.find((word) => word.normalize() === form) ?? typed;
}

/** The fix for an unknown word: the likely one, or else the choices. */
export function suggestion(typed: string, known: readonly string[]): string {
  const meant = likelyMeant(typed, known);
  if (meant !== undefined) return `Did you mean "${meant}"?`;
  return `Use one of: ${known.slice(0, 30).join(', ')}${known.length > 30 ? ', …' : ''}.`;
}
