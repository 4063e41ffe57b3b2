// Which view is shown. The address names it, so that a reload comes back to it.
import type { JSX } from 'preact';
import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import { parseProblemFile, type ProblemContent } from '../../problem-files/content';
import { writtenProblem } from '../../problem-files/written';
import { isSaved, readSaved } from '../../study';
import { decodeText } from '../../text/decode';
import { Bench, modelOf } from '../bench';
import { EXAMPLE } from '../example';
import { bytesOf, keepDraft, sheetOf, withoutEnding } from '../files';
import { blankForm, formOf } from '../form';
import type { Shelf } from '../shelf';
import type { Start } from '../start';
import { Mistake, wordsOf } from './controls';
import { Home } from './home';
import { Setup } from './setup';
import { StudyView } from './study';

const [HOME, NEW] = ['studies', 'new'];

const newKey = (): string => crypto.getRandomValues(new BigUint64Array(1))[0].toString(36);
const placeInAddress = (): string => location.hash.slice(1);

export function App({ shelf, start }: { shelf: Shelf; start: Start | null }): JSX.Element {
  const [place, setPlace] = useState<string | null>(null);
  const [fault, setFault] = useState<string | null>(null);
  const notes = useRef<string[]>([]);
  const bench = useMemo(() => new Bench(shelf, place ?? ''), [place]);

  function go(to: string, said: string[] = []): void {
    notes.current = said;
    setFault(null);
    setPlace((location.hash = to));
    scrollTo(0, 0);
  }
  const attempt = (act: () => Promise<void>): void =>
    void act().catch((error: unknown) => (setPlace(HOME), setFault(wordsOf(error))));

  async function begin(
    name: string,
    content: ProblemContent,
    past: (File | string)[],
    key = newKey(),
  ): Promise<void> {
    const model = modelOf(content);
    const begun = await Bench.begin(
      content,
      await Promise.all(past.map((each) => sheetOf(model, each))),
    );
    await Bench.shelve(shelf, key, name, begun.saved, false);
    go(key, begun.notes);
  }

  async function openSaved(name: string, text: string, key = newKey()): Promise<void> {
    await Bench.shelve(shelf, key, withoutEnding(name), readSaved(text), true);
    go(key);
  }

  async function openFile(file: File): Promise<void> {
    const text = decodeText(await bytesOf(file));
    if (isSaved(text)) return openSaved(file.name, text);
    const content = parseProblemFile(text, file.name);
    const problem = writtenProblem(modelOf(content).spec, content.formulas, content.options);
    keepDraft(NEW, { form: formOf(withoutEnding(file.name), problem), past: '' });
    go(NEW);
  }

  async function arrive(): Promise<void> {
    const named = placeInAddress();
    if (named === HOME || named === NEW || (await shelf.find(named))) return setPlace(named);
    if (start === null) return go((await shelf.list())[0]?.key ?? HOME);
    const { key, name, text } = start;
    if (await shelf.find(key)) return go(key);
    if (isSaved(text)) return openSaved(name, text, key);
    return begin(withoutEnding(name), parseProblemFile(text, name), [], key);
  }

  useEffect(() => {
    attempt(arrive);
    addEventListener('hashchange', () => setPlace(placeInAddress() || HOME));
    if (!shelf.isKept)
      addEventListener(
        'beforeunload',
        (event) => document.title.startsWith('•') && event.preventDefault(),
      );
  }, []);

  const tryExample = (): Promise<void> =>
    begin(withoutEnding(EXAMPLE.name), parseProblemFile(EXAMPLE.problem, EXAMPLE.name), [
      EXAMPLE.past,
    ]);
  return (
    <main>
      {!shelf.isKept && (
        <Mistake>
          This browser will not store anything for this page. What you enter is lost when the tab
          closes, unless you save it to a file.
        </Mistake>
      )}
      <Mistake>{fault}</Mistake>
      {place === HOME ? (
        <Home
          shelf={shelf}
          onNew={() => go(NEW)}
          onExample={() => attempt(tryExample)}
          onFile={(file) => attempt(() => openFile(file))}
          onOpen={go}
        />
      ) : place === NEW ? (
        <Setup
          draftKey={NEW}
          first={{ form: blankForm(), past: '' }}
          onDone={begin}
          onCancel={() => go(HOME)}
        />
      ) : (
        place !== null && (
          <StudyView
            key={place}
            bench={bench}
            isKept={shelf.isKept}
            firstNotes={notes.current}
            onLeave={() => go(HOME)}
          />
        )
      )}
    </main>
  );
}
