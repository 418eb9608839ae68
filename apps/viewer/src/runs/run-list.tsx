import { formatDuration, plural } from '@aircut/basics';
import type { RunSummary } from '@aircut/workflows';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Badge, Problem, VerdictBadge } from '../components/status.js';
import { get } from '../data/api.js';
import { useLoad } from '../data/hooks.js';
import { fileName, formatDate } from '../format.js';
import { linkTo } from '../router.js';
import { givenIn, runsRoute, type Search } from './search.js';

const PAGE = 50;
/** The most that the server lists at once. */
const MOST = 10_000;
/** A search or a long list costs the server more than the newest few runs do, so it is repeated less often. */
const [NEWEST_MS, SEARCH_MS] = [2000, 30_000];
const COLUMNS = [
  'Verdict',
  'Program',
  'Twin',
  'Machine',
  'Errors',
  'Warnings',
  'Cycle time',
  'Started',
  'Run',
];
const FIGURES = ['Errors', 'Warnings', 'Cycle time'];

type Choose = (run: string) => void;

/** Its noun is shown only on a phone, where the table has no headings. */
function Count({ count, noun }: { count: number | undefined; noun: string }): VNode {
  const words = count === undefined ? undefined : plural(count, noun).replace(/^\S+/, '');
  return (
    <td class="figure" data-noun={words}>
      {count}
    </td>
  );
}

function RunRow({ run, onChoose }: { run: RunSummary; onChoose?: Choose }): VNode {
  return (
    <tr>
      <td class="verdict">
        <VerdictBadge run={run} />
        {run.acceptedErrors !== undefined && (
          <Badge tone="warning" icon="warning">
            {plural(run.acceptedErrors, 'accepted error')}
          </Badge>
        )}
      </td>
      <th scope="row" title={run.program}>
        {onChoose ? (
          <button type="button" onClick={() => onChoose(run.run)}>
            {fileName(run.program)}
          </button>
        ) : (
          <a href={linkTo('runs', run.run)}>{fileName(run.program)}</a>
        )}
      </th>
      <td class="made-by">{run.twin ?? (run.imported && <span class="quiet">imported</span>)}</td>
      <td>{run.machine}</td>
      <Count count={run.errors} noun="error" />
      <Count count={run.warnings} noun="warning" />
      <td class="figure">{run.cycleTime !== undefined && formatDuration(run.cycleTime)}</td>
      <td>{formatDate(run.startedAt)}</td>
      <td class="mono quiet">{run.run}</td>
    </tr>
  );
}

/** The runs that fit a search. With `onChoose`, a click picks a run instead of opening it. */
export function RunList({ search = {}, onChoose }: { search?: Search; onChoose?: Choose }): VNode {
  const [limit, setLimit] = useState(PAGE);
  const [route, isSearch] = [runsRoute(search, limit), givenIn(search).length > 0];
  const { value, error } = useLoad(
    route,
    async (signal) => ({ limit, ...(await get<{ runs: RunSummary[] }>(route, signal)) }),
    isSearch || limit > PAGE ? SEARCH_MS : NEWEST_MS,
  );
  if (value === undefined) return error ? <Problem error={error} /> : <p class="quiet">Searching…</p>;
  if (value.runs.length === 0)
    return (
      <p class="quiet">{isSearch ? 'No run fits.' : 'None yet. Drop a program anywhere on this page.'}</p>
    );
  return (
    <div class="run-list">
      <table class="card runs">
        <thead>
          <tr>
            {COLUMNS.map((title) => (
              <th scope="col" class={FIGURES.includes(title) ? 'figure' : undefined}>
                {title}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {value.runs.map((run) => (
            <RunRow key={run.run} run={run} onChoose={onChoose} />
          ))}
        </tbody>
      </table>
      {value.runs.length === value.limit && limit < MOST && (
        <button type="button" onClick={() => setLimit(limit + PAGE)}>
          Show older runs
        </button>
      )}
    </div>
  );
}
