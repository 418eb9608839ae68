import { inspectScan, type InspectScanOptions, type InspectScanResult } from '@aircut/workflows';
import type { Command } from 'commander';
import { defineCommand } from '../options.js';
import { printable, styled, table } from '../output.js';
import {
  another,
  conclude,
  labelled,
  number,
  numbers,
  recordingOptions,
  unitOption,
  wrote,
} from './measuring.js';

const SHOWN_FINDINGS = 15;

function inspectionText(result: InspectScanResult): string[] {
  const { verdict, points, deviation, noise, registration, findings } = result;
  const mm = (value: number): string => `${value.toFixed(4)} mm`;
  const covered = `${(Math.floor(result.coverage * 1000) / 10).toFixed(1)}%`;
  // Doubts follow the defects, and must not be the ones left out.
  const shown = findings.filter(({ place }, at) => at < SHOWN_FINDINGS || place === undefined);
  return [
    ...table([
      ['Points', `${points.part} on the part, ${points.foreign} on other things, ${points.stray} strays`],
      ['Registration', registration ? `moved the surface by up to ${mm(registration.moved)}` : 'none'],
      ['Measured', `${covered}, in patches of radius ${result.patchRadius.toFixed(2)} mm`],
      [
        'Deviation',
        deviation ? `${mm(deviation.min)} to ${mm(deviation.max)}, RMS ${mm(deviation.rms)}` : 'unknown',
      ],
      ['Noise', `${mm(noise.usual)}; facets: ${noise.goodFacets} good, ${noise.poorFacets} poor`],
      ['Run', result.run],
    ]),
    '',
    ...shown.map(({ severity, message }) => printable(`${severity}: ${message}`)),
    ...(shown.length < findings.length
      ? [`${findings.length - shown.length} smaller defects are in --json.`]
      : []),
    ...labelled('note', result.notes),
    ...wrote(result.files),
    `${styled(verdict === 'pass' ? 'green' : 'red', verdict.toUpperCase())} at ±${result.tolerance} mm, with ${covered} measured.`,
  ];
}

export function addScanInspect(scan: Command): void {
  const command = defineCommand(
    scan,
    'inspect <cloud-or-run>',
    'set a scan against its design, and pass or fail the part',
    'scan inspect blade.ply --design blade.stl --tolerance 0.05 --map deviation.ply',
    'scan inspect latest --facing 0,0,1',
  )
    .option('--design <mesh>', "the shape that the part should have; for a run, its job's part unless given")
    .addOption(unitOption('--units', 'of the design; mm unless given'))
    .addOption(unitOption('--cloud-units', 'of a cloud file; mm unless it says'))
    .option('--tolerance <mm>', "either way; a run's own, or 0.05", number)
    .option('--noise-limit <mm>', 'a facet with more noise is poor; 0.015', number)
    .option('--setup <job.yaml>', 'the job that says where the part stood, for a cloud in its work offset')
    .option('--best-fit', 'lay the cloud on the design first, which can hide an error of size')
    .option('--no-register', 'judge the cloud where it lies, however far that is from the design')
    .option('--max-shift <mm>', 'the most that registration may move the surface', number)
    .option('--min-coverage <share>', 'of the area that must be measured; all of it', number)
    .option('--facing <x,y,z>', 'only faces that look this way must be measured', numbers)
    .option('--reach <mm>', 'what stands further off the design may be a fixture; 2', number)
    .option('--clamped', 'what stands over the design beyond that is a fixture')
    .option(
      '--map <file>',
      'write the deviations as a coloured .ply, or with the noise as .csv (may be repeated)',
      another,
    )
    .option('--report <file.html>', 'write one page with the maps');
  command.action(async (cloud: string) => {
    const result = await inspectScan({ ...recordingOptions<InspectScanOptions>(command), cloud });
    conclude(command, result, () => inspectionText(result));
  });
}
