import { decodeText } from '@aircut/basics';

export interface ChosenFile {
  /** A copy, so that what is sent is what was chosen, whatever then happens on the disk. */
  readonly file: File;
  /** Of a small file that may name others. */
  readonly text?: string;
}

const LARGEST_TEXT = 20e6;
const MODEL = /\.(stl|obj|ply|ste?p|xlsx|mcap)$/i;

export const isDescription = ({ file }: ChosenFile): boolean => /\.(ya?ml|json)$/i.test(file.name);

/** Undefined if it is not text. The server then says what is wrong with it, if it has to read it. */
export async function textOf(file: File): Promise<string | undefined> {
  if (file.size > LARGEST_TEXT || MODEL.test(file.name)) return undefined;
  try {
    return decodeText(new Uint8Array(await file.arrayBuffer()), file.name);
  } catch {
    return undefined;
  }
}

export async function readChosen(chosen: File): Promise<ChosenFile> {
  const file = new File([await chosen.arrayBuffer()], chosen.name);
  return { file, text: await textOf(file) };
}

/** The description among these that has the file's name in it. */
export function namerOf(named: ChosenFile, among: readonly ChosenFile[]): ChosenFile | undefined {
  const name = named.file.name.toLowerCase().replace(/\W/g, '\\$&');
  const mention = new RegExp(`^[^#\\n]*(?<![\\w.-])${name}(?![\\w.-])`, 'm');
  return among.find(
    (other) => other !== named && isDescription(other) && mention.test(other.text?.toLowerCase() ?? ''),
  );
}

/** The description that no other names. Of several, the last to be chosen counts. */
export const mainOf = (files: readonly ChosenFile[]): ChosenFile | undefined =>
  files.findLast((each) => isDescription(each) && namerOf(each, files) === undefined);
