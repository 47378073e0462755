import { drawable } from '../drawable.ts';
import type { Problem, Spot } from '../messages.ts';
import { byId, make } from './dom.ts';
import { markTags } from './tags.ts';

// A browser lays out all of a text area at each key, and stalls for seconds on megabytes.
const MOST_CHARACTERS = 60_000;
const MOST_LINES = 3000;

const firstPart = (text: string): string => drawable(text, MOST_CHARACTERS).split('\n', MOST_LINES).join('\n');

function indexOf(text: string, { line, column }: Spot): number {
  let start = 0;
  for (let at = 1; at < line && text.includes('\n', start); at++) start = text.indexOf('\n', start) + 1;
  return Math.min(start + column - 1, text.length);
}

/** A text area with line numbers, marked tags and a place for its error. Of a long text it shows a part. */
export class Editor {
  /** The whole text, with the line breaks that it came with. */
  text = '';
  readonly #area: HTMLTextAreaElement;
  readonly #gutter: HTMLElement;
  readonly #backdrop: HTMLElement;
  readonly #alert: HTMLElement;
  #firstLine = 1;
  #problem: Problem | undefined;

  /** `onEdit` hears of each change by the visitor, and whether it left nothing of the text before. */
  constructor(id: string, onEdit: (isNew: boolean) => void) {
    const area = byId<HTMLTextAreaElement>(id);
    this.#area = area;
    this.#backdrop = area.previousElementSibling as HTMLElement;
    this.#gutter = this.#backdrop.previousElementSibling as HTMLElement;
    this.#alert = byId(`${id}-problem`);
    let isNew = false;

    const intercept = (event: Event, added: string): void => {
      const { value, readOnly, selectionStart, selectionEnd } = area;
      isNew = readOnly || selectionEnd - selectionStart === value.length;
      const text = readOnly ? added : value.slice(0, selectionStart) + added + value.slice(selectionEnd);
      if (!added || (!readOnly && firstPart(text) === text)) return;
      event.preventDefault();
      this.set(text);
      onEdit(isNew);
    };
    area.addEventListener('paste', (event) => intercept(event, event.clipboardData?.getData('text/plain') ?? ''));
    area.addEventListener('beforeinput', (event) => area.readOnly || intercept(event, event.data ?? ''));
    area.addEventListener('input', () => {
      this.text = area.value;
      this.#draw();
      onEdit(isNew);
    });
    area.addEventListener('scroll', () => this.#follow());
  }

  /** Replaces the text. */
  set(text: string): void {
    this.text = text;
    this.report(undefined);
    this.#show(text.replace(/\r\n?/g, '\n'), 0, 1);
    this.#area.setSelectionRange(0, 0);
    this.#area.scrollTo(0, 0);
  }

  /** Shows an error, or with none takes it away. */
  report(problem: Problem | undefined): void {
    // A screen reader would say the same error again after each key.
    if (JSON.stringify(problem) === JSON.stringify(this.#problem)) return;
    this.#problem = problem;
    this.#area.setAttribute('aria-invalid', `${!!problem}`);
    this.#alert.replaceChildren(...(problem ? [make('p', '', problem.message)] : []));
    const spot = problem?.spot;
    if (spot) {
      const button = make('button', '', `Go to line ${spot.line}`);
      button.addEventListener('click', () => this.#jump(spot));
      this.#alert.append(button);
    }
    this.#draw();
  }

  #show(whole: string, start: number, firstLine: number): void {
    const part = firstPart(whole.slice(start));
    const isCut = part.length < whole.length;
    this.#firstLine = firstLine;
    Object.assign(this.#area, { value: part, readOnly: isCut });
    byId(`${this.#area.id}-cut`).textContent = isCut
      ? 'This is too long to edit here, so only a part is shown. All of it is read. Paste or clear to replace it.'
      : '';
    this.#draw();
  }

  #jump(spot: Spot): void {
    const area = this.#area;
    const whole = this.text.replace(/\r\n?/g, '\n');
    let index = indexOf(whole, spot);
    if (area.readOnly) {
      const start = Math.max(indexOf(whole, { line: spot.line - 5, column: 1 }), index - 2000);
      this.#show(whole, start, whole.slice(0, start).split('\n').length);
      index -= start;
    }
    area.focus();
    area.setSelectionRange(index, index + (/^.*/.exec(area.value.slice(index, index + 80))?.[0].length ?? 0));
    // Browsers do not scroll to a selection that a script has made. The font has one width, so its place is known.
    const { lineHeight, fontSize } = getComputedStyle(area);
    const column = index - area.value.slice(0, index).lastIndexOf('\n');
    area.scrollTo(
      column * 0.6 * Number.parseFloat(fontSize) - area.clientWidth / 2,
      (spot.line - this.#firstLine) * Number.parseFloat(lineHeight) - area.clientHeight / 2,
    );
  }

  #draw(): void {
    const { value } = this.#area;
    const lines = value.split('\n').length;
    const first = this.#firstLine;
    this.#gutter.textContent = Array.from({ length: lines }, (_, index) => first + index).join('\n');
    this.#gutter.parentElement?.style.setProperty('--digits', `${Math.max(2, `${first + lines - 1}`.length)}`);
    this.#backdrop.replaceChildren(...markTags(value));
    const wrong = (this.#problem?.spot?.line ?? 0) - first;
    if (wrong >= 0 && wrong < lines) {
      const stripe = make('span', 'wrong-line');
      stripe.style.setProperty('--line', `${wrong}`);
      this.#gutter.append(stripe);
    }
    this.#follow();
  }

  #follow(): void {
    const { scrollLeft, scrollTop } = this.#area;
    this.#gutter.style.translate = `0 ${-scrollTop}px`;
    this.#backdrop.style.translate = `${-scrollLeft}px ${-scrollTop}px`;
  }
}
