// One study on the shelf, and what the page shows of it.
import * as Plot from '@observablehq/plot';
import { EvopError } from '../problem/errors';
import type { ProblemContent } from '../problem-files/content';
import { canvasOn } from '../report/canvas';
import { reportContent } from '../report/page/content';
import { markup } from '../report/page/html';
import { summaryOf } from '../report/summarizer';
import { KeptStudy, Model, readSaved, savedText, startingPoints, storeWith } from '../study';
import type { Hint, Past, Receipt, Saved, StudyOptions, StudyResult, Trial } from '../study';
import { storeOn, type Listing, type Shelf } from './shelf';

export interface Sight {
  listing: Listing;
  study: KeptStudy;
  open: Trial[];
  done: Trial[];
  result: StudyResult;
  /** The report's sections, as markup in which users' text is escaped. */
  report: string;
}

/** The button that does what a command would. */
const hint: Hint = (verb) => `press ${verb === 'tell' ? 'Repeat' : 'Correct'} beside it`;

export function modelOf({ spec, formulas = {}, programs }: ProblemContent): Model {
  if (programs.length === 0) return Model.of(spec, formulas);
  const fix = 'are never run by this page. Remove them, and their results are asked for by hand.';
  throw new EvopError('invalid-file', 'programs', fix);
}

export class Bench {
  private study: KeptStudy | null = null;

  constructor(
    private readonly shelf: Shelf,
    readonly key: string,
  ) {}

  /** Puts a saved study on the shelf, once it is known to open. */
  static async shelve(
    shelf: Shelf,
    key: string,
    name: string,
    saved: Saved,
    isInFile: boolean,
  ): Promise<Bench> {
    await KeptStudy.open({ store: storeWith(saved) });
    const { length } = saved.lines;
    const savedLines = isInFile ? length : 0;
    await shelf.create({ key, name, lines: length, savedLines, changedAt: Date.now() }, saved);
    return new Bench(shelf, key);
  }

  /** A new study, in the form of a saved one. */
  static async begin(
    content: ProblemContent,
    pasts: readonly Past[],
  ): Promise<{ saved: Saved; notes: string[] }> {
    const model = modelOf(content);
    const options = { ...content.options, ...model.dialOptions(content.options) };
    const means = { signal: new AbortController().signal, noise: options.noise };
    const { known, notes } = await startingPoints(model, undefined, pasts, means);
    const study = await KeptStudy.open({ ...options, known }, { model });
    return { saved: readSaved(await savedText(study)), notes };
  }

  private async reopen(options: StudyOptions = {}): Promise<KeptStudy> {
    this.study = null;
    const store = await storeOn(this.shelf, this.key);
    return (this.study = await KeptStudy.open({ ...options, store }, { hint }));
  }

  private async listing(): Promise<Listing> {
    const listing = await this.shelf.find(this.key);
    if (listing) return listing;
    throw new EvopError('folder', 'This study', 'is not in this browser. Open its file.');
  }

  /** Whether another tab has changed it, or a write has failed, since it was read. */
  async isBehind(): Promise<boolean> {
    return this.study?.storedLines !== (await this.listing()).lines;
  }

  private async current(): Promise<KeptStudy> {
    return this.study === null || (await this.isBehind()) ? this.reopen() : this.study;
  }

  async change(act: (study: KeptStudy) => Promise<Receipt>): Promise<Receipt> {
    const study = await this.current();
    const receipt = await act(study);
    await study.save();
    return receipt;
  }

  /** Goes over to the problem's ranges, limits, formulas and budget. */
  async revise({ spec, formulas = {}, options }: ProblemContent): Promise<string[]> {
    const { maxEvaluations } = options;
    const changed = { problem: spec, formulas, maxEvaluations, acceptChanges: true };
    // Tried on a copy, so that a refusal leaves nothing half done.
    await KeptStudy.open({ ...changed, store: storeWith(await this.shelf.read(this.key)) });
    const study = await this.reopen(changed);
    await study.save();
    const kept = study.options.maxEvaluations;
    const isKept = maxEvaluations === undefined && kept !== undefined;
    return [...study.notes, ...(isKept ? [`The budget stays at ${kept}. Raise it to go on.`] : [])];
  }

  /** Two tabs can ask for the next trials at once. The one that loses takes the other's. */
  private async ask(): Promise<{ study: KeptStudy; open: Trial[] }> {
    const attempt = async (): ReturnType<Bench['ask']> => {
      const study = await this.current();
      return { study, open: await study.ask() };
    };
    return attempt().catch(attempt);
  }

  async look(): Promise<Sight> {
    const { study, open } = await this.ask();
    const done: Trial[] = [];
    for await (const trial of study.trials()) if (trial.status !== 'open') done.push(trial);
    const summary = await summaryOf(await study.reading());
    const sections = done.length > 0 && reportContent(summary, canvasOn(Plot, document));
    const report = markup`${sections}`.text;
    return { listing: await this.listing(), study, open, done, result: summary.result, report };
  }

  /** Call `markSaved` once the text is handed to the browser. */
  async asFile(): Promise<{ text: string; markSaved(): Promise<void> }> {
    const study = await this.current();
    const text = await savedText(study);
    const lines = study.storedLines ?? 0;
    return { text, markSaved: () => this.shelf.markSaved(this.key, lines) };
  }
}
