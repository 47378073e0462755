import { byId } from './dom.ts';

/** Hears of a file that is picked, or dropped anywhere on the page. Of several it takes the first. */
export function onFile(listener: (file: File) => void): void {
  const picker = byId<HTMLInputElement>('file');
  byId('open').addEventListener('click', () => picker.click());
  picker.addEventListener('change', () => {
    const file = picker.files?.[0];
    if (file) listener(file);
    // Otherwise the same file could not be picked again after it has changed.
    picker.value = '';
  });

  const { classList } = document.body;
  addEventListener('dragover', (event) => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    classList.add('dropping');
  });
  addEventListener('dragleave', () => classList.remove('dropping'));
  addEventListener('drop', (event) => {
    classList.remove('dropping');
    const file = event.dataTransfer?.files[0];
    if (!file) return;
    event.preventDefault();
    listener(file);
  });
}
