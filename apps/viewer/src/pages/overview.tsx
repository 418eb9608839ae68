import { NO_ANSWER } from '@aircut/client';
import type { NamedTwin } from '@aircut/runtime';
import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { Board } from '../board/board.js';
import { areOnlyDemos, Welcome } from '../board/welcome.js';
import { ReaderNotice } from '../components/sign-in.js';
import { Problem } from '../components/status.js';
import { useRoute, useTitle } from '../data/hooks.js';
import { linkTo } from '../router.js';
import { RunList } from '../runs/run-list.js';

const ANSWER_MS = 4000;

/** Each twin adds to the cost of an answer, so a large plant is asked less often. */
const pollMs = ({ twins }: { twins: NamedTwin[] }): number => Math.min(1000, 400 + twins.length);

/** Whether an answer that should soon be replaced has not been. A frozen server gives no error: it just never answers. */
function useOverdue(answer: object | undefined): boolean {
  const [overdue, setOverdue] = useState<object>();
  useEffect(() => {
    const timer = setTimeout(() => setOverdue(answer), ANSWER_MS);
    return () => clearTimeout(timer);
  }, [answer]);
  return answer !== undefined && answer === overdue;
}

function NoTwins({ isKnown }: { isKnown: boolean }): VNode {
  useTitle('Overview');
  return (
    <>
      <h2>Twins</h2>
      {isKnown && (
        <p class="quiet">
          None yet. Start the server with --demo or --config, or create one through the API.
        </p>
      )}
    </>
  );
}

function Twins(): VNode {
  const { value, error } = useRoute('twins', pollMs);
  const isLost = useOverdue(value) || error !== undefined;
  const twins = value?.twins.map((twin) => (isLost ? { ...twin, health: NO_ANSWER } : twin));
  return (
    <>
      <Problem error={error} />
      {twins && areOnlyDemos(twins) && <Welcome twins={twins} />}
      {twins?.length ? <Board twins={twins} /> : <NoTwins isKnown={twins !== undefined} />}
    </>
  );
}

export function Overview(): VNode {
  return (
    <main class="page">
      <ReaderNotice />
      <Twins />
      <h2>
        Runs{' '}
        <span class="actions">
          <a class="button" href={linkTo('runs')}>
            Search
          </a>
          <a class="button primary" href={linkTo('verify')}>
            Verify a program
          </a>
        </span>
      </h2>
      <RunList />
    </main>
  );
}
