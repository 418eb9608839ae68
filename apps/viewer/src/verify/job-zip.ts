// A job with its files, as one zip.
import { InputError } from '@aircut/basics';
import { unzipSync, zipSync } from 'fflate';
import { parseDocument, visit } from 'yaml';
import { fileName } from '../format.js';
import { fileAmong } from './dropped-files.js';
import type { JobState } from './job-form.js';

/** Bytes. The server takes no more. */
const MOST_UNPACKED = 500e6;

/** The files of a zip; or else the file itself. */
export async function unpacked(dropped: File): Promise<File[]> {
  if (!/\.zip$/i.test(dropped.name)) return [dropped];
  const refusal = (reason: string): InputError =>
    new InputError(reason, {
      file: dropped.name,
      remedy: 'Unpack it, and drop the files that the job needs.',
    });
  let size = 0;
  try {
    const files = unzipSync(new Uint8Array(await dropped.arrayBuffer()), {
      filter({ name, originalSize }) {
        size += originalSize;
        if (size > MOST_UNPACKED) throw refusal('the zip holds more than 500 MB');
        // macOS adds a hidden twin of each file.
        return /^[^.]/.test(fileName(name));
      },
    });
    return Object.entries(files).map(([name, bytes]) => new File([bytes.slice()], fileName(name)));
  } catch (error) {
    throw error instanceof InputError ? error : refusal('the zip is damaged or cut short');
  }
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
