import { signal } from '@preact/signals';

/** What a link says is shown. A finding is given by its place in the list, from 1. */
export interface Instant {
  readonly time?: number;
  readonly line?: number;
  readonly program?: number;
  readonly finding?: number;
}

interface Route {
  readonly page: string;
  readonly id: string;
  readonly instant: Instant;
  /** The run that this one is compared with. */
  readonly other: string | undefined;
  readonly query: URLSearchParams;
}

function current(): Route {
  const [path, query] = location.hash.replace(/^#\/?/, '').split('?');
  const [page, id = ''] = path.split('/');
  const parameters = new URLSearchParams(query);
  const time = Number(parameters.get('t') ?? NaN);
  const [line, program, finding] = ['line', 'program', 'finding']
    .map((name) => parameters.get(name) ?? '')
    .map((text) => (/^\d+$/.test(text) ? Number(text) : undefined));
  return {
    page,
    id,
    instant: { time: Number.isFinite(time) ? time : undefined, line, program, finding },
    other: parameters.get('compare') || undefined,
    query: parameters,
  };
}

export const route = signal(current());
addEventListener('hashchange', () => (route.value = current()));

export function linkTo(page: string, id?: string): string {
  return id === undefined ? `#/${page}` : `#/${page}/${id}`;
}

function linkWith(changes: Record<string, string | number | undefined>): string {
  const [path, query] = location.hash.split('?');
  const parameters = new URLSearchParams(query);
  for (const [name, value = ''] of Object.entries(changes)) {
    if (value === '') parameters.delete(name);
    else parameters.set(name, String(value));
  }
  return `${path || '#/'}?${parameters.toString()}`;
}

/** An empty id ends the comparison. */
export function compareWith(run: string): void {
  location.hash = linkWith({ compare: run });
}

/** Puts an instant in the address without adding to the history. A rounded time could fall in the block before or after. */
export function noteInstant({ time, ...place }: Instant): void {
  history.replaceState(null, '', linkWith({ t: time, ...place }));
}
