// What the page does where scripts run. These functions are sent as their own text, so each must
// use nothing from outside itself. They hold no data: they read the table of trials, as text.

function sortOnClick(): void {
  document.addEventListener('click', ({ target }) => {
    const heading = (target as Element).closest<HTMLTableCellElement>('.sortable th');
    const table = heading?.closest('table');
    if (!heading || !table) return;
    const direction = heading.ariaSort === 'ascending' ? -1 : 1;
    for (const other of table.querySelectorAll('th')) other.ariaSort = null;
    heading.ariaSort = direction > 0 ? 'ascending' : 'descending';
    const keyed = Array.from(table.tBodies[0].rows, (row) => {
      const cell = row.cells[heading.cellIndex];
      return { row, text: cell.dataset.exact ?? cell.textContent };
    });
    const compare = (a: string, b: string): number =>
      Number.isNaN(Number(a) - Number(b)) ? a.localeCompare(b) : Number(a) - Number(b);
    // Empty cells go last either way.
    keyed.sort(
      (a, b) =>
        Number(a.text === '') - Number(b.text === '') || direction * compare(a.text, b.text),
    );
    table.tBodies[0].append(...keyed.map(({ row }) => row));
  });
}

function showValuesOnPointing(): void {
  const tip = document.body.appendChild(document.createElement('div'));
  Object.assign(tip, { id: 'tip', role: 'tooltip', hidden: true });

  /** A dot is hard to hit, above all with a finger, so the nearest one counts. */
  function markAt({ target, clientX, clientY }: PointerEvent): SVGElement | null {
    const chart = (target as Element).closest('.chart');
    let [nearest, least] = [(target as Element).closest<SVGElement>('.chart [data-p]'), 18];
    for (const mark of chart?.querySelectorAll<SVGElement>('[class^=dots] [data-p]') ?? []) {
      const { x, y, width, height } = mark.getBoundingClientRect();
      const distance = Math.hypot(x + width / 2 - clientX, y + height / 2 - clientY);
      if (width > 0 && distance <= least) [nearest, least] = [mark, distance];
    }
    return nearest;
  }

  function show(event: PointerEvent): void {
    for (const lit of document.querySelectorAll('.lit')) lit.classList.remove('lit');
    const mark = markAt(event);
    const selector = `[data-p="${mark?.dataset.p}"]`;
    const row = document.querySelector<HTMLTableRowElement>(`#trials ${selector}`);
    tip.hidden = row === null;
    if (row === null) return;
    // The browser's own tip is for readers without scripts.
    mark?.querySelector('title')?.remove();
    for (const same of document.querySelectorAll(selector)) same.classList.add('lit');
    const headings = document.querySelectorAll('#trials th');
    tip.replaceChildren();
    const cells = Array.from(row.cells).filter(({ textContent }) => textContent !== '');
    for (const { textContent, cellIndex } of cells.slice(0, innerHeight / 20)) {
      tip.appendChild(document.createElement('span')).textContent = headings[cellIndex].textContent;
      tip.appendChild(document.createElement('b')).textContent = textContent;
    }
    const { clientWidth, clientHeight } = document.documentElement;
    const place = (at: number, size: number, room: number): string =>
      `${Math.max(4, at + size + 20 > room ? at - size - 16 : at + 16)}px`;
    tip.style.left = place(event.clientX, tip.offsetWidth, clientWidth);
    tip.style.top = place(event.clientY, tip.offsetHeight, clientHeight);
  }
  document.addEventListener('pointermove', show);
  document.addEventListener('pointerdown', show);
  document.addEventListener('scroll', () => (tip.hidden = true));
}

function followTheRun(): void {
  let version = '';

  /** Swaps in the new content, and keeps what the reader has opened, sorted and scrolled. */
  function swapIn(page: Document): void {
    const open = Array.from(document.querySelectorAll('details[open]'), ({ id }) => id);
    const tables = Array.from(document.querySelectorAll('.sortable'), (box) => {
      const sorted = box.querySelector<HTMLTableCellElement>('[aria-sort]');
      const clicks = sorted === null ? 0 : sorted.ariaSort === 'ascending' ? 1 : 2;
      return { id: box.id, by: sorted?.textContent, clicks, at: [box.scrollLeft, box.scrollTop] };
    });
    const { scrollX, scrollY } = window;
    document.querySelector('main')?.replaceWith(page.querySelector('main') as HTMLElement);
    for (const id of open) document.getElementById(id)?.setAttribute('open', '');
    for (const { id, by, clicks, at } of tables) {
      const headings = Array.from(document.querySelectorAll<HTMLElement>(`#${id} th`));
      const heading = headings.find(({ textContent }) => textContent === by);
      for (let click = 0; click < clicks; click++) heading?.click();
      document.getElementById(id)?.scrollTo(at[0], at[1]);
    }
    window.scrollTo(scrollX, scrollY);
  }

  async function refresh(): Promise<void> {
    const badge = document.getElementById('live') as HTMLElement;
    try {
      if (document.hidden) return;
      const response = await fetch('/', { headers: { 'if-none-match': version } });
      if (response.status === 200) {
        swapIn(new DOMParser().parseFromString(await response.text(), 'text/html'));
        version = response.headers.get('etag') ?? '';
      }
      badge.className = response.status < 400 ? '' : 'lost';
      badge.textContent = response.status < 400 ? 'Live' : `Not live: ${await response.text()}`;
    } catch {
      badge.className = 'lost';
      badge.textContent = 'Not live: evop watch has stopped';
    } finally {
      setTimeout(refresh, 1500);
    }
  }
  setTimeout(refresh, 1500);
}

/** For a page that is bundled with this file, in place of `scriptOf`. */
export function enhanceReport(): void {
  document.body.classList.add('scripted');
  sortOnClick();
  showValuesOnPointing();
}

export function scriptOf(isLive: boolean): string {
  const parts = [sortOnClick, showValuesOnPointing, ...(isLive ? [followTheRun] : [])];
  const calls = parts.map((part) => `(${part.toString().replace(/^ +/gm, '')})();`);
  return ["document.body.classList.add('scripted');", ...calls].join('\n');
}
