import { streamSamplesCsv } from '../archive/samples-csv.js';
import { streamArchive } from '../archive/write-archive.js';
import { streamJobZip } from './job-zip.js';

export const EXPORTS = {
  mcap: { stream: streamArchive, type: 'application/octet-stream' },
  csv: { stream: streamSamplesCsv, type: 'text/csv; charset=utf-8' },
  zip: { stream: streamJobZip, type: 'application/zip' },
};
export type ExportFormat = keyof typeof EXPORTS;
