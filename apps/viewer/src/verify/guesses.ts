// The job's `guessed` list: what was filled in for the user, and keeps the job from passing until it is confirmed.
import { jobForm } from './job-form.js';

export const guesses = (): string[] => jobForm.entriesOf('guessed').map((path) => String(jobForm.get(path)));

export function addGuess(key: string): void {
  if (!guesses().includes(key)) jobForm.append('guessed', key);
}

export function confirmGuess(key: string): void {
  if (guesses().includes(key)) jobForm.set(['guessed', guesses().indexOf(key)], undefined);
}
