import { decodeText, encoderLike, InputError } from '@aircut/basics';
import { fileName } from '../format.js';

export type Role = 'job' | 'machine' | 'mesh' | 'program' | 'library' | 'tool bit' | 'other';

export interface DroppedFile {
  /** A copy, so that what is verified is what is shown, whatever then happens on the disk. */
  readonly file: File;
  readonly role: Role;
  readonly text?: string;
  /** Gives the bytes of an edited text, with the file's own line ends and code page. */
  readonly encode?: (text: string) => Uint8Array<ArrayBuffer>;
  /** It took the place of an earlier file of the same name, as an edited copy should. */
  readonly isReplacement?: boolean;
  /** It was changed on the page, so the file on the disk is not what is verified. */
  readonly isEdited?: boolean;
}

/** A line that starts with a block, a label or a statement of some control. */
const NC_LINE = /^[ \t/]*(?:%|[NOGMTXYZ] *[-+.\d#[=<"]|#[\d<]|\d* *BEGIN PGM|PROC |DEF |R\d+ *=)/im;

/** A drawing or a photograph may be dropped with the rest, and is then listed as not used. */
function textOf(bytes: Uint8Array, name: string): string | undefined {
  try {
    return decodeText(bytes, name);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** A browser gives a dropped folder as a file that cannot be read. */
export async function bytesOf(dropped: File): Promise<Uint8Array<ArrayBuffer>> {
  try {
    return new Uint8Array(await dropped.arrayBuffer());
  } catch {
    throw new InputError('this is a folder, or a file that cannot be read', {
      file: dropped.name,
      remedy: 'Drop the files themselves, or a zip of them.',
    });
  }
}

export async function readDropped(dropped: File): Promise<DroppedFile> {
  const { name } = dropped;
  const bytes = await bytesOf(dropped);
  const file = new File([bytes], name);
  if (/\.(stl|obj|ply|ste?p)$/i.test(name)) return { file, role: 'mesh' };
  if (/\.(tools|xlsx|csv|tbl|fctl|ofs|t)$/i.test(name)) return { file, role: 'library' };
  // A FreeCAD library names its bits itself.
  if (/\.fctb$/i.test(name)) return { file, role: 'tool bit' };
  const text = textOf(bytes, name);
  if (text === undefined) return { file, role: 'other' };
  if (/^\s*\{\s*"data"\s*:/.test(text)) return { file, role: 'library' };
  const encode = encoderLike(bytes, text);
  if (!/\.(ya?ml|json)$/i.test(name))
    return { file, role: NC_LINE.test(text) ? 'program' : 'other', text, encode };
  return { file, role: /(^|[{,]\s*)"?(joints|extends)"?\s*:/m.test(text) ? 'machine' : 'job', text, encode };
}

/** Whether another of the programs may call this one, by its file's name or its number. */
export function isCalled(entry: DroppedFile, among: readonly DroppedFile[]): boolean {
  const stem = entry.file.name.replace(/\.\w+$/, '');
  const number =
    /^[OL]?0*(\d+)$/i.exec(stem)?.[1] ?? /^ *O0*(\d+)/m.exec(entry.text?.slice(0, 400) ?? '')?.[1];
  const name = stem.replace(/\W/g, '\\$&');
  const call = new RegExp(
    `(?:CALL|PGM|EXTERN|M98|G65|o<)[^\\n]*(?<![A-Z\\d])${name}\\b${number ? `|(?:(?:M1?9[78]|G6[56])[^\\n]*P|CALL +O)\\d{0,4}?0*${number}(?!\\d)` : ''}`,
    'i',
  );
  const callers = among.filter((other) => other !== entry && other.role === 'program');
  return callers.some(({ text }) => /\.spf$/i.test(entry.file.name) || call.test(text ?? ''));
}

/** A browser leaves out folders, and a job from Windows may have the case wrong. */
export function fileAmong(files: readonly DroppedFile[], path: string): DroppedFile | undefined {
  const name = fileName(path);
  return (
    files.find(({ file }) => file.name === name) ??
    files.find(({ file }) => file.name.toLowerCase() === name.toLowerCase())
  );
}
