// The ways to begin, and the studies that this browser holds.
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Listing, Shelf } from '../shelf';
import { FileButton } from './controls';

interface Props {
  shelf: Shelf;
  onNew(): void;
  onExample(): void;
  onFile(file: File): void;
  onOpen(key: string): void;
}

export function Home({ shelf, onNew, onExample, onFile, onOpen }: Props): JSX.Element {
  const [listings, setListings] = useState<Listing[]>([]);
  const list = (): Promise<void> => shelf.list().then(setListings);
  useEffect(() => void list(), []);
  const remove = ({ key, name, lines, savedLines }: Listing): void => {
    const loss =
      savedLines < lines ? ' It has work that is not saved to a file, which would be lost.' : '';
    if (confirm(`Remove "${name}" from this browser?${loss}`)) void shelf.remove(key).then(list);
  };
  return (
    <>
      <h1>Find the best settings in few experiments</h1>
      <p>
        Say what you can set and what you want. evop proposes a trial, you do it and type in the
        result, and it proposes the next. This page works offline, and sends nothing anywhere.
      </p>
      <p class="actions">
        <button class="main" onClick={onNew}>
          Set up a study
        </button>
        <button onClick={onExample}>Try an example</button>
        <FileButton onFile={onFile}>Open a study or a problem file</FileButton>
      </p>
      {listings.length > 0 && <h2>In this browser</h2>}
      <ul class="shelf">
        {listings.map((listing) => (
          <li key={listing.key}>
            <button class="light name" onClick={() => onOpen(listing.key)}>
              {listing.name}
            </button>
            <span class="quiet">
              {new Date(listing.changedAt).toLocaleString(undefined, {
                dateStyle: 'medium',
                timeStyle: 'short',
              })}
              {listing.savedLines < listing.lines && ', not saved to a file'}
            </span>
            <button
              class="light"
              aria-label={`Remove ${listing.name}`}
              onClick={() => remove(listing)}
            >
              Remove
            </button>
          </li>
        ))}
      </ul>
    </>
  );
}
