import { render } from 'preact';
import { enhanceReport } from '../report/page/script';
import { openShelf } from './shelf';
import { START_ID, type Start } from './start';
import { App } from './views/app';

const start = JSON.parse(document.getElementById(START_ID)?.textContent ?? 'null') as Start | null;
enhanceReport();
void openShelf().then((shelf) =>
  render(<App shelf={shelf} start={start} />, document.getElementById('page') as HTMLElement),
);
