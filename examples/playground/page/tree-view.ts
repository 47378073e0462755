import type { Row } from '../messages.ts';
import { byId, make } from './dom.ts';

// The rows stand flat, with their levels, and take the keys of the ARIA tree pattern.
const tree = byId('tree');
const allItems = (): HTMLElement[] => [...tree.children] as HTMLElement[];
const levelOf = (item: Element): number => Number(item.getAttribute('aria-level'));
const stateOf = (item: Element): string | null => item.getAttribute('aria-expanded');

function toItem({ depth, key, text, type, isRich, isShaped }: Row, next: Row | undefined): HTMLElement {
  const item = make('div', type ? 'row' : 'row left-out');
  const words = make('span', 'words', make('span', 'text', text));
  item.append(words);
  if (type) words.prepend(make('span', 'key', key || '""'), ' ');
  if (isShaped) item.append(' ', make('span', 'origin', 'by shape'));
  if (type) item.append(' ', make('span', isRich ? 'type rich' : 'type', type));
  item.setAttribute('role', 'treeitem');
  item.setAttribute('aria-level', `${depth + 1}`);
  if (next && next.depth > depth) item.setAttribute('aria-expanded', 'true');
  item.style.setProperty('--depth', `${depth}`);
  item.tabIndex = depth ? -1 : 0;
  return item;
}

/** Draws the tree of types. */
export function showTree(rows: readonly Row[]): void {
  tree.replaceChildren(...rows.map((row, index) => toItem(row, rows[index + 1])));
}

function toggle(item: HTMLElement): void {
  if (!stateOf(item)) return;
  item.setAttribute('aria-expanded', `${stateOf(item) === 'false'}`);
  let closedAt = Number.POSITIVE_INFINITY;
  for (const each of allItems()) {
    each.hidden = levelOf(each) > closedAt;
    if (!each.hidden) closedAt = stateOf(each) === 'false' ? levelOf(each) : Number.POSITIVE_INFINITY;
  }
}

tree.addEventListener('focusin', ({ target }) => {
  for (const item of allItems()) item.tabIndex = item === target ? 0 : -1;
});

tree.addEventListener('click', ({ target }) => {
  const item = (target as Element).closest<HTMLElement>('.row');
  if (item) toggle(item);
});

tree.addEventListener('keydown', (event) => {
  const item = event.target as HTMLElement;
  const items = allItems().filter(({ hidden }) => !hidden);
  const at = items.indexOf(item);
  const parent = items.slice(0, at).findLast((each) => levelOf(each) < levelOf(item));
  const actions: Record<string, () => void> = {
    ArrowDown: () => items[at + 1]?.focus(),
    ArrowUp: () => items[at - 1]?.focus(),
    ArrowRight: () => (stateOf(item) === 'true' ? items[at + 1]?.focus() : toggle(item)),
    ArrowLeft: () => (stateOf(item) === 'true' ? toggle(item) : parent?.focus()),
    Home: () => items[0]?.focus(),
    End: () => items.at(-1)?.focus(),
    Enter: () => toggle(item),
  };
  const action = actions[event.key];
  if (!action || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  action();
});
