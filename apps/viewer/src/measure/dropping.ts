import { listOf } from '@aircut/basics';
import { useEffect } from 'preact/hooks';
import { isDescription, namerOf, readChosen, type ChosenFile } from './chosen-file.js';
import type { Entries } from './entries.js';
import type { Field, FilesField } from './field.js';

/** The key that only this kind of YAML or JSON file has. A job is any other. */
const MARKS: Readonly<Record<string, RegExp>> = {
  plan: /\bcharacteristics"?\s*:/,
  touches: /"touches"\s*:\s*\[/,
  machineFile: /(?:^|[{,]\s*)"?(?:joints|extends)"?\s*:/m,
  sensorFile: /^"?standOff"?\s*:/m,
};

function fits({ key, accepts }: FilesField, chosen: ChosenFile): boolean {
  if (!accepts.some((extension) => chosen.file.name.toLowerCase().endsWith(extension))) return false;
  // A device model and a stream of readings are both XML.
  if (/\.xml$/i.test(chosen.file.name))
    return (key === 'devices') === /<(?:\w+:)?MTConnectDevices/.test(chosen.text ?? '');
  if (!isDescription(chosen)) return true;
  return key === (Object.keys(MARKS).find((kind) => MARKS[kind].test(chosen.text ?? '')) ?? 'job');
}

/** Gives files to one field, and says which it had no room for. */
export async function chooseFiles(
  files: readonly File[],
  field: FilesField,
  entries: Entries,
): Promise<string> {
  entries.add(field, await Promise.all(files.map(readChosen)));
  const spare = field.holds === 'one' ? files.slice(1).map(({ name }) => name) : [];
  return spare.length === 0
    ? ''
    : `“${field.label}” takes one file, so this form does not use ${listOf(spare)}.`;
}

/** `filled` are the fields that the same drop has given files to. */
function slotFor(
  chosen: ChosenFile,
  fields: readonly Field[],
  entries: Entries,
  filled: ReadonlySet<FilesField>,
): FilesField | undefined {
  const slots = fields.filter((field) => field.kind === 'files');
  const shown = entries.shown(fields);
  const rank = (slot: FilesField): number =>
    (shown.includes(slot) ? 0 : 2) + (entries.filesOf(slot.key).length === 0 ? 0 : 1);
  const descriptions = slots.filter((slot) => slot.holds === 'description' && shown.includes(slot));
  return (
    descriptions.find(({ key }) => namerOf(chosen, entries.filesOf(key))) ??
    slots.find(({ key }) => entries.filesOf(key).some(({ file }) => file.name === chosen.file.name)) ??
    slots
      .filter((slot) => fits(slot, chosen) && !(slot.holds === 'one' && filled.has(slot)))
      .toSorted((a, b) => rank(a) - rank(b))
      .at(0) ??
    // A job does not name its subprograms.
    descriptions.find((slot) => filled.has(slot) && !isDescription(chosen))
  );
}

/** Gives each file to the field that it fits best, makes the choices that show that field, and says which fit none. */
export async function sortFiles(
  files: readonly File[],
  fields: readonly Field[],
  entries: Entries,
): Promise<string> {
  const dropped = await Promise.all(files.map(readChosen));
  const filled = new Set<FilesField>();
  // A description comes before the files that it names, so that they can follow it.
  const turn = (chosen: ChosenFile): number =>
    (isDescription(chosen) ? 0 : 2) + (namerOf(chosen, dropped) ? 1 : 0);
  for (const chosen of dropped.toSorted((a, b) => turn(a) - turn(b))) {
    const slot = slotFor(chosen, fields, entries, filled);
    if (slot === undefined) continue;
    entries.add(slot, [chosen]);
    showField(slot, fields, entries);
    filled.add(slot);
  }
  const shown = entries.shown(fields).filter((field) => field.kind === 'files');
  // A file that a job names may have a role of its own too, as its table of points does.
  for (const slot of shown.filter(({ key, isNeeded }) => isNeeded && entries.filesOf(key).length === 0))
    entries.add(
      slot,
      dropped.filter((chosen) => namerOf(chosen, dropped) && fits(slot, chosen)),
    );
  const unused = dropped.filter((chosen) => shown.every(({ key }) => !entries.filesOf(key).includes(chosen)));
  if (unused.length === 0) return '';
  return `This form does not use ${listOf(unused.map(({ file }) => file.name))}. To give a file a role, choose it in its field.`;
}

function showField(field: Field, fields: readonly Field[], entries: Entries): void {
  if (entries.shown(fields).includes(field)) return;
  const { when = {} } = field;
  for (const [key, values] of Object.entries(when)) entries.set({ [key]: [values].flat()[0] });
  for (const choice of fields.filter(({ key }) => key in when)) showField(choice, fields, entries);
}

/** Takes the files that are dropped on the page before the setup form does, if `take` gives true. */
export function useDrop(take: (files: File[], target: Element) => boolean): void {
  useEffect(() => {
    const stop = new AbortController();
    const options = { capture: true, signal: stop.signal };
    const onDrop = (event: DragEvent): void => {
      const files = [...(event.dataTransfer?.files ?? [])];
      const target = event.target instanceof Element ? event.target : document.body;
      if (files.length === 0 || !take(files, target)) return;
      event.preventDefault();
      event.stopPropagation();
    };
    // The setup form's veil would say that the files go there.
    const onOver = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      event.stopPropagation();
    };
    addEventListener('drop', onDrop, options);
    addEventListener('dragover', onOver, options);
    return () => stop.abort();
  });
}
