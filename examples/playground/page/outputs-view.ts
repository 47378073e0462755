import type { Output, Written } from '../messages.ts';
import { byId, make, offer } from './dom.ts';
import { markTags } from './tags.ts';

const CUT = 'Only the start is shown. The download has all of it.';

const sizes = byId('sizes');
const useShape = byId<HTMLInputElement>('shaped');
let outputs: readonly Output[] = [];
let chosen = 0;

const writtenOf = ({ tagged, shaped }: Output): Written => (useShape.checked && shaped) || tagged;
const fileOf = (written: Written): File | undefined => ('file' in written ? written.file : undefined);

/** The choices are made once and then filled in, so that one of them can keep the focus. */
function choiceAt(index: number, label: string): HTMLElement {
  if (sizes.children[index]) return sizes.children[index] as HTMLElement;
  const radio = Object.assign(make('input', ''), { type: 'radio', name: 'output', checked: index === chosen });
  radio.addEventListener('change', () => {
    chosen = index;
    drawChosen();
  });
  return sizes.appendChild(make('label', 'choice', radio, make('span', 'name', label), ' ', make('span', 'figures')));
}

function drawSizes(): void {
  const largest = Math.max(
    1,
    ...outputs.flatMap((each) => [each.tagged, writtenOf(each)].map((w) => fileOf(w)?.size ?? 0)),
  );
  for (const [index, output] of outputs.entries()) {
    const size = fileOf(writtenOf(output))?.size;
    const before = fileOf(output.tagged)?.size ?? size;
    const choice = choiceAt(index, output.label);
    choice.style.setProperty('--share', `${(100 * (size ?? 0)) / largest}%`);
    choice.lastElementChild?.replaceChildren(
      before && size && before !== size ? make('span', 'before', `${before.toLocaleString('en')} → `) : '',
      size === undefined
        ? make('span', 'unfit', 'cannot hold it')
        : make('span', 'size', `${size.toLocaleString('en')} B`),
    );
  }
}

function drawChosen(): void {
  const output = outputs[chosen];
  if (!output) return;
  const written = writtenOf(output);
  const listing = byId('output');
  byId('output-title').textContent = output.isBinary ? `${output.label}, as hex` : output.label;
  offer(byId('download'), fileOf(written));
  byId('reuse').hidden = !fileOf(written) || !output.format;
  if ('refusal' in written) {
    listing.dataset.kind = 'refusal';
    listing.replaceChildren(`${output.label} cannot hold this value. ${written.refusal}`);
    byId('output-note').textContent = '';
  } else {
    listing.dataset.kind = output.isBinary ? 'hex' : 'text';
    listing.replaceChildren(...markTags(written.text));
    byId('output-note').textContent = `${output.note} ${written.isCut ? CUT : ''}`.trim();
  }
}

/** Says what the shape does beside the shape itself, since on a narrow screen the outputs are far below it. */
function drawEffect(): void {
  const [first] = outputs;
  const [before, after] = [first?.tagged, first?.shaped].map(
    (written) => written && fileOf(written)?.size.toLocaleString('en'),
  );
  byId('shape-effect').textContent =
    before && after ? `${first?.label} takes ${after} bytes with it, and ${before} with tags.` : '';
}

/** Draws the size in each format, and the document of the one that is chosen. */
export function showOutputs(given: readonly Output[]): void {
  outputs = given;
  byId('shaped-choice').hidden = !outputs[0]?.shaped;
  drawEffect();
  drawSizes();
  drawChosen();
}

/** Draws the Avro schema. */
export function showSchema(schema: Written): void {
  const isRefused = 'refusal' in schema;
  byId('schema').textContent = isRefused ? '' : schema.text;
  byId('schema-note').textContent = isRefused ? `No schema fits. ${schema.refusal}` : schema.isCut ? CUT : '';
  offer(byId('download-schema'), fileOf(schema));
}

/** Hears that the visitor wants the chosen output as the document. */
export function onReuse(listener: (file: File) => void): void {
  byId('reuse').addEventListener('click', () => {
    const output = outputs[chosen];
    const file = output && fileOf(writtenOf(output));
    if (file) listener(file);
  });
}

useShape.addEventListener('change', () => showOutputs(outputs));
