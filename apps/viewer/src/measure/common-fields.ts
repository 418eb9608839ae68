import { capitalised } from '@aircut/basics';
import { DIALECTS } from '@aircut/nc';
import { OWN_FILE, type Choice, type Field } from './field.js';

export const MESHES = ['.stl', '.obj', '.ply', '.step', '.stp'];
export const CLOUDS = ['.ply', '.xyz', '.csv', '.tsv', '.txt', '.asc', '.pts'];
export const TABLES = ['.csv', '.tsv', '.txt'];
const DESCRIPTIONS = ['.yaml', '.yml', '.json'];
export const XYZ = ['X', 'Y', 'Z'];

type Extras = Pick<Field, 'when' | 'isMore' | 'hint'>;

/** Chooses the job on the setup page, or one from files. `none` labels a third choice, which comes first. */
export function jobFields(sentAs: string, { none, ...extras }: Extras & { none?: string } = {}): Field[] {
  const sources: Choice[] = [
    ...(none === undefined ? [] : [['none', none] as const]),
    ['page', 'The one on the setup page'],
    ['files', 'A job file'],
  ];
  const common = { sentAs, isMore: extras.isMore };
  return [
    {
      kind: 'choice',
      key: 'jobFrom',
      sentAs: null,
      label: 'Job',
      isRadio: true,
      choices: sources,
      ...extras,
    },
    { kind: 'setup', key: 'setupJob', label: 'Job', when: { jobFrom: 'page' }, ...common },
    { ...ownFile('job', 'Job file'), when: { jobFrom: 'files' }, ...common },
  ];
}

export function ownFile(key: string, label: string): Field {
  return { kind: 'files', key, label, accepts: DESCRIPTIONS, holds: 'description', isNeeded: true };
}

/** `none` labels the first choice, which names no machine. */
export function machineFields(none: string, extras: Extras = {}): Field[] {
  const choices: Choice[] = [
    ['', none],
    [OWN_FILE, 'A machine file of my own'],
  ];
  return [
    { kind: 'choice', key: 'machine', label: 'Machine', listsMachines: true, choices, ...extras },
    { ...ownFile('machineFile', 'Machine file'), sentAs: 'machine', when: { machine: OWN_FILE } },
  ];
}

export const LENGTH_UNITS: Choice[] = [
  ['mm', 'mm'],
  ['inch', 'inches'],
  ['cm', 'cm'],
  ['m', 'm'],
];

export const dialectField = (none: string): Field => ({
  ...{ kind: 'choice', key: 'dialect', label: 'Control' },
  choices: [['', none], ...DIALECTS.map((name): Choice => [name, capitalised(name)])],
});

export const TOUCH_FIELDS: Field[] = [
  { kind: 'text', key: 'probe', label: "Probe's tool number", usual: 'The only one', isMore: true },
  { kind: 'number', key: 'feed', label: 'Feed of a touch', unit: 'feed', usual: 200, isMore: true },
  { kind: 'number', key: 'standoff', label: 'Stand-off', unit: 'length', usual: 2, isMore: true },
  { kind: 'number', key: 'search', label: 'Search beyond', unit: 'length', usual: 2, isMore: true },
  { kind: 'switch', key: 'single', label: 'Touch each point once', isMore: true },
  { kind: 'switch', key: 'renishaw', label: "Call Renishaw's cycles, on a Fanuc or Haas", isMore: true },
];

export const OFFSET_FIELD: Field = {
  kind: 'text',
  key: 'offset',
  label: 'Work offset',
  usual: "The work's own",
  isMore: true,
};

export const CORRECTORS: Choice[] = [
  ['L', 'Tool length'],
  ['R', 'Tool radius'],
  ...XYZ.map((axis): Choice => [`T${axis.toLowerCase()}`, `Shift in ${axis}`]),
  ...XYZ.map((axis): Choice => [`R${axis.toLowerCase()}`, `Turn about ${axis}`]),
];

export const METHOD_FIELD: Field = {
  ...{ kind: 'choice', key: 'method', label: 'Points count', isMore: true },
  choices: [
    ['', 'More, if tolerance is tight'],
    ['pseudo-inverse', 'All the same'],
  ],
};
