// What `evop page` puts into the page's file, for the page to begin with.

export interface Start {
  /** The same for the same content, so that the page finds what was entered since. */
  key: string;
  name: string;
  /** A problem file, or a saved study. */
  text: string;
}

export const START_ID = 'start';

const holding = (json: string): string =>
  `<script type="application/json" id="${START_ID}">${json}</script>`;

export const NO_START = holding('null');

export function withStart(emptyPage: string, start: Start): string {
  return emptyPage.replace(NO_START, () =>
    holding(JSON.stringify(start).replaceAll('<', '\\u003c')),
  );
}
