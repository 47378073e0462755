import { FORMAT_LABELS, type FormatId, type Input, type Report } from '../messages.ts';
import { byId, make } from './dom.ts';
import { Editor } from './editor.ts';
import { EXAMPLES, type Example } from './examples.ts';
import { onFile } from './files.ts';
import { onReuse, showOutputs, showSchema } from './outputs-view.ts';
import { showTree } from './tree-view.ts';
import { ask, cancel } from './worker-client.ts';

const PAUSE_MILLISECONDS = 120;
const MOST_NOTICES = 20;

const main = document.querySelector('main') as HTMLElement;
const format = byId<HTMLSelectElement>('format');
const shapeEditor = new Editor('shape', () => later());
const documentEditor = new Editor('document', (isNew) => {
  if (isNew) fileName = undefined;
  markExample(undefined);
  later();
});
let fileName: string | undefined;
let pause: ReturnType<typeof setTimeout> | undefined;
let slow: ReturnType<typeof setTimeout> | undefined;

function input(): Input {
  const chosen = (format.value || undefined) as FormatId | undefined;
  return { text: documentEditor.text, format: chosen, fileName, shape: shapeEditor.text };
}

function setBusy(): void {
  clearTimeout(pause);
  clearTimeout(slow);
  cancel();
  main.dataset.busy = '';
  slow = setTimeout(() => byId('status').replaceChildren('Working…'), 600);
}

function showNotices(notices: readonly string[] = []): void {
  const more = notices.length > MOST_NOTICES ? [`${notices.length - MOST_NOTICES} more are left out.`] : [];
  byId('shape-notices').replaceChildren(
    ...[...notices.slice(0, MOST_NOTICES), ...more].map((text) => make('p', 'note', text)),
  );
}

function show({ reading = '', documentProblem, shapeProblem, shapeNotices, result }: Report): void {
  clearTimeout(slow);
  delete main.dataset.busy;
  main.classList.toggle('no-value', !result);
  byId('status').replaceChildren(fileName ? make('bdi', '', `${fileName}: `) : '', reading);
  documentEditor.report(documentProblem);
  shapeEditor.report(shapeProblem);
  showNotices(shapeNotices);
  showTree(result?.rows ?? []);
  showOutputs(result?.outputs ?? []);
  if (result) showSchema(result.schema);
}

async function work(task: () => Promise<void>): Promise<void> {
  setBusy();
  try {
    await task();
  } catch (error) {
    show({ documentProblem: { message: (error as Error).message } });
  }
}

function refresh(): Promise<void> {
  return work(async () => {
    const report = await ask('report', input());
    if (report) show(report);
  });
}

function later(): void {
  setBusy();
  pause = setTimeout(refresh, PAUSE_MILLISECONDS);
}

function markExample(name: string | undefined): void {
  for (const button of byId('examples').querySelectorAll('button')) {
    button.setAttribute('aria-pressed', `${button.textContent === name}`);
  }
}

function replaceDocument(text: string, name?: string): void {
  fileName = name;
  format.value = '';
  documentEditor.set(text);
  markExample(undefined);
}

function openExample({ name, text, shape = '' }: Example): void {
  replaceDocument(text);
  shapeEditor.set(shape);
  markExample(name);
  refresh();
}

function openFile(file: File): Promise<void> {
  return work(async () => {
    const entry = await ask('openFile', file);
    if (!entry) return;
    replaceDocument('text' in entry ? entry.text : '', file.name);
    if ('text' in entry) await refresh();
    else show({ reading: 'Not read.', documentProblem: entry.problem });
  });
}

function takeShape(job: 'takeShape' | 'guessTypes'): Promise<void> {
  return work(async () => {
    const entry = await ask(job, input());
    if (!entry) return;
    if ('text' in entry) shapeEditor.set(entry.text);
    await refresh();
    if ('problem' in entry) shapeEditor.report(entry.problem);
    else if (entry.notices?.length) showNotices(entry.notices);
  });
}

for (const [id, label] of Object.entries(FORMAT_LABELS)) format.add(new Option(label, id));
for (const example of EXAMPLES) {
  byId('examples')
    .appendChild(make('button', '', example.name))
    .addEventListener('click', () => openExample(example));
}
format.addEventListener('change', refresh);
byId('take-shape').addEventListener('click', () => takeShape('takeShape'));
byId('guess-types').addEventListener('click', () => takeShape('guessTypes'));
byId('clear-document').addEventListener('click', () => {
  replaceDocument('');
  byId('document').focus();
  refresh();
});
byId('clear-shape').addEventListener('click', () => {
  shapeEditor.set('');
  refresh();
});
onFile(openFile);
onReuse(openFile);
openExample(EXAMPLES[0] as Example);
