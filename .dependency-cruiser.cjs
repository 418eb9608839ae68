// A row may import only the rows below it, and only through their index.ts.
const ROWS = [
  'apps/[^/]+',
  'libs/workflows',
  'libs/client',
  'libs/runtime',
  'libs/(?:store|adapters)',
  'libs/formats',
  'libs/(?:mirror|compare|metrology)',
  'libs/verify',
  'libs/(?:simulation|playback)',
  'libs/scene',
  'libs/twin',
  'simulators/[^/]+',
  'libs/nc',
  'libs/machine',
  'libs/geometry',
  'libs/basics',
];
// Inside these two, likewise, a room may import only the rooms below it.
const ROOMS = {
  workflows: [
    '(?:index|jest)',
    'public',
    '(?:library|server-jobs)',
    'table',
    'measure/(?:loop|inspect)',
    'measure/(?:scan-[a-z]+|probe-[a-z]+|steer)',
    'measure/common',
    '(?:watch|replay)',
    'prove',
    'common',
  ],
  runtime: [
    'index',
    'plant',
    'set-up-twins',
    'server-file',
    'stale-notices',
    'webhook',
    'shards',
    'bus',
    'upkeep',
    'twins',
    'drafts',
    'workers',
    'drive',
    'jobs',
    'archive',
    'runs',
    'kernels',
    'log',
    'threads',
    'json-message',
    'thread-count',
    'results',
  ],
};
// The client runs in a browser, and must not load the twin's schemas to reach this.
const DRIVEN_MACHINE = '^libs/twin/src/driven-machine\\.ts$';
// The page edits job files and opens zips, and must not load what reads the disk.
const PAGE_FORMATS = '^libs/formats/src/(?:job/job-text|zip/unzip)\\.ts$';
const SERVE = '^apps/cli/src/commands/serve\\.ts$';

module.exports = {
  forbidden: [
    { name: 'no-cycles', severity: 'error', from: {}, to: { circular: true } },
    {
      name: 'resolves',
      severity: 'error',
      from: {},
      to: { couldNotResolve: true, pathNot: '[?](?:worker&inline|raw)$' },
    },
    ...ROWS.map((row, level) => ({
      name: 'only-rows-below',
      severity: 'error',
      from: { path: `^(${row})/`, pathNot: SERVE },
      to: { path: `^(?:${ROWS.slice(0, level + 1).join('|')})/`, pathNot: '^$1/' },
    })),
    ...Object.entries(ROOMS).flatMap(([library, rooms]) => {
      const inside = `libs/${library}/src`;
      return [
        ...rooms.map((room, level) => ({
          name: 'only-rooms-below',
          severity: 'error',
          from: { path: `^(${inside}/${room})[/.]` },
          to: { path: `^${inside}/(?:${rooms.slice(0, level + 1).join('|')})[/.]`, pathNot: '^$1[/.]' },
        })),
        {
          name: 'every-file-in-a-room',
          severity: 'error',
          from: {},
          to: { path: `^${inside}/`, pathNot: `^${inside}/(?:${rooms.join('|')})[/.]` },
        },
      ];
    }),
    {
      name: 'through-the-door',
      severity: 'error',
      from: { path: '^([^/]+/[^/]+)/' },
      to: {
        path: '^(?:apps|libs|simulators)/',
        pathNot: ['^$1/', '^[^/]+/[^/]+/src/index\\.ts$', DRIVEN_MACHINE, PAGE_FORMATS],
      },
    },
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    exclude: '\\.spec\\.ts$',
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'node', 'default'] },
  },
};
