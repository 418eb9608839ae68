import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { useTitle } from '../data/hooks.js';
import { linkTo, route } from '../router.js';
import { RunList } from '../runs/run-list.js';
import { RunTools } from '../runs/run-tools.js';
import { SearchForm } from '../runs/search-form.js';
import { givenIn, searchIn, type Search } from '../runs/search.js';

/** The search is in the address, so that a link or the back button brings it up again. */
export function RunsPage(): VNode {
  const { query } = route.value;
  const [search, address] = [searchIn(query), query.toString()];
  const [repeats, setRepeats] = useState(0);
  const go = (next: Search): void => {
    const wanted = new URLSearchParams(givenIn(next)).toString();
    if (wanted === address) setRepeats(repeats + 1);
    else location.hash = `${linkTo('runs')}?${wanted}`;
  };
  useTitle('Runs');
  return (
    <main class="page" key={address}>
      <RunTools />
      <SearchForm search={search} onSearch={go} />
      <RunList key={repeats} search={search} />
    </main>
  );
}
