// A job with its files, as one zip.
import { InputError } from '@aircut/basics';
import { Limit, unzip } from '@aircut/formats/unzip';
import { zipSync } from 'fflate';
import { parseDocument, visit } from 'yaml';
import { fileName } from '../format.js';
import { bytesOf, fileAmong } from './dropped-files.js';
import type { JobState } from './job-form.js';

/** The server takes no more. */
const UNPACKED = Limit.megabytes(
  500,
  'what a zip holds',
  'Unpack it, and drop the files that the job needs.',
);

/** macOS adds a hidden twin of each file, and a folder's entry has no name of its own. */
const isPlainFile = (name: string): boolean => /^[^.]/.test(fileName(name));

/** The files of a zip; or else the file itself. */
export async function unpacked(dropped: File): Promise<File[]> {
  if (!/\.zip$/i.test(dropped.name)) return [dropped];
  const files = unzip(await bytesOf(dropped), dropped.name, isPlainFile, UNPACKED);
  if (files.size === 0)
    throw new InputError('there are no files in the zip', { file: dropped.name, remedy: 'Save it again.' });
  return Array.from(files, ([name, bytes]) => new File([bytes], fileName(name)));
}

/** The files lie side by side, so the job names them without the folders that it may have had. */
function withPlainNames({ yaml, files }: JobState): string {
  const job = parseDocument(yaml);
  let isChanged = false;
  visit(job, {
    Scalar(place, node) {
      const plain = place === 'key' ? undefined : fileAmong(files, String(node.value))?.file.name;
      if (plain === undefined || plain === String(node.value)) return;
      node.value = plain;
      isChanged = true;
    },
  });
  return isChanged && job.errors.length === 0 ? job.toString({ lineWidth: 0 }) : yaml;
}

export async function zipOfJob(job: JobState): Promise<Blob> {
  const files = [new File([withPlainNames(job)], job.name), ...job.files.map(({ file }) => file)];
  const entries = await Promise.all(
    files.map(async (file) => [file.name, new Uint8Array(await file.arrayBuffer())] as const),
  );
  return new Blob([zipSync(Object.fromEntries(entries), { level: 3 }).slice()]);
}
