import { expectConnector, passwordIn } from '@aircut/adapters';
import { Document, packageFile, type FileSource } from '@aircut/formats';
import { plantConfigSchema, type PlantConfig, type TwinEntry } from '@aircut/runtime';
import { expectJobFile } from '../common/job-file.js';
import { listMachines } from '../prove/machines.js';

/** What the operator sets up for a server, with its paths resolved. */
export function readPlantConfig(file: string, files: FileSource): PlantConfig {
  const document = new Document(file, files);
  const { twins, kafka, webhook, staleAfter, keepDays } = document.check(plantConfigSchema);
  const tokenEnv = typeof webhook === 'object' ? webhook.tokenEnv : undefined;
  if (tokenEnv !== undefined) document.blame(['webhook', 'tokenEnv'], () => passwordIn(tokenEnv));
  if (typeof kafka?.tls === 'object')
    kafka.tls = Object.fromEntries(
      Object.entries(kafka.tls).map(([part, name]) => [part, files.resolve(file, name)]),
    );
  return {
    twins: checkTwins(twins, document).map((twin) => ({ staleAfter, keepDays, ...twin })),
    kafka,
    webhook,
  };
}

function checkTwins(twins: readonly TwinEntry[], document: Document): TwinEntry[] {
  const { file, source: files } = document;
  return twins.map((twin, index) => {
    if (twins.findIndex(({ id }) => id === twin.id) < index)
      throw document.error(['twins', index, 'id'], `twin "${twin.id}" is listed twice`, 'Rename one.');
    if (twin.run !== undefined && twin.job === undefined)
      throw document.error(['twins', index, 'run'], 'there is no job to run', 'Add "job: FILE".');
    const { job } = twin;
    if (job !== undefined) document.blame(['twins', index, 'job'], () => expectJobFile(job));
    const adapters = twin.adapters ?? [];
    if (twin.run !== undefined && adapters.length > 0)
      throw document.error(
        ['twins', index, 'run'],
        'a twin with adapters mirrors a real machine',
        'Leave "run" out.',
      );
    adapters.forEach((entry, at) =>
      document.blame(['twins', index, 'adapters', at], () => expectConnector(entry)),
    );
    const names = adapters.map(({ name, type }) => name ?? type);
    const twice = names.findIndex((name, at) => names.indexOf(name) < at);
    if (twice >= 0)
      throw document.error(
        ['twins', index, 'adapters', twice],
        `two adapters are called "${names[twice]}"`,
        'Give each a "name".',
      );
    const machineFile = files.resolve(file, twin.machine);
    return {
      ...twin,
      machine: files.has(machineFile) ? machineFile : twin.machine,
      adapters: adapters.map((entry, at) => {
        if (entry.type === 'module') {
          const listedAt = document.placeOf(['twins', index, 'adapters', at, 'path']);
          return { ...entry, path: files.resolve(file, entry.path), listedAt };
        }
        return 'devices' in entry && typeof entry.devices === 'string'
          ? { ...entry, devices: files.resolve(file, entry.devices) }
          : entry;
      }),
      job: twin.job && files.resolve(file, twin.job),
    };
  });
}

export function demoTwins(): TwinEntry[] {
  return listMachines()
    .filter(({ demos }) => demos.length > 0)
    .map(({ id }) => ({
      id,
      machine: id,
      job: packageFile('twin-models', id, 'demo-clean.yaml'),
      run: 'repeatedly',
    }));
}
