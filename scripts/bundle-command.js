// Node takes about a millisecond to find and link each module, and a command needs hundreds. This joins the compiled
// ones into a few, in place of the command's main.js. The package's API stays as it was compiled.
import { readFileSync } from 'node:fs';
import { build } from 'vite';

const { dependencies, peerDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
/** Plain JavaScript that every start needs. The rest is loaded on demand, from where it is installed. */
const JOINED = ['cannon-es', 'commander', 'yaml', 'zod'];
const external = Object.keys({ ...dependencies, ...peerDependencies }).filter(
  (name) => !JOINED.includes(name),
);

await build({
  configFile: false,
  logLevel: 'warn',
  ssr: { noExternal: true, external },
  build: {
    ssr: true,
    target: 'node20',
    outDir: 'dist/apps/cli',
    emptyOutDir: false,
    license: { fileName: 'bundle/LICENSES.md' },
    rolldownOptions: {
      input: {
        'src/main': 'dist/apps/cli/src/main.js',
        // A worker is looked for beside the code that starts it.
        'bundle/run-worker': 'dist/libs/runtime/src/workers/run-worker.js',
        'bundle/reader-worker': 'dist/libs/runtime/src/workers/reader-worker.js',
        'bundle/draft-worker': 'dist/libs/runtime/src/drafts/draft-worker.js',
        'bundle/retention-worker': 'dist/libs/runtime/src/upkeep/retention-worker.js',
        'bundle/shard-worker': 'dist/libs/runtime/src/shards/shard-worker.js',
        'bundle/job-worker': 'dist/libs/workflows/src/server-jobs/job-worker.js',
      },
      // No module of ours is imported for its effects, so an index.js brings in only what is used of it.
      treeshake: { moduleSideEffects: (id, isExternal) => isExternal || id.includes('node_modules') },
      // The table loads `verify` on demand, and it is joined to the core on purpose.
      checks: { ineffectiveDynamicImport: false },
      preserveEntrySignatures: false,
      output: {
        entryFileNames: '[name].js',
        chunkFileNames: 'bundle/[name]-[hash].js',
        // Names stay: Nest calls routes after their classes, and a stack trace must be readable.
        minify: { compress: false, mangle: false },
        comments: false,
        // V8 folds a `const` into the code that uses it, but must fetch and test a `var` each time.
        topLevelVar: false,
        // All that `verify` needs is one file. Other commands add theirs to it.
        codeSplitting: {
          groups: [{ name: 'core', test: /src[\\/]((commands|prove)[\\/]verify|program)\.js$/ }],
        },
      },
    },
  },
});
