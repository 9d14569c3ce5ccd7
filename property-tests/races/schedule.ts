import { isBeginStatement } from '../../fakes/effects.ts';
import type { Choice, Scheduler } from '../simulator/choices.ts';

/** Which use case goes next, and which of its waiting effects. */
export type Pick = Readonly<{ task: number; position: number }>;

/** One pick, repeated. */
export interface Segment extends Pick {
  readonly length: number;
}

/** The order of a run's effects. */
export type Schedule = readonly Segment[];

/** What is kept of a Choice after its run. */
export interface Option extends Pick {
  readonly preemptions: number;
  readonly name: string;
  readonly isWrite: boolean;
  readonly due: number | undefined;
}

/** One step of a run: what could have happened, and what did. */
export interface Decision {
  readonly options: readonly Option[];
  readonly chosen: number;
}

export function toOption({ task, position, preemptions, waiting: { effect, due } }: Choice): Option {
  // On SQLite, a whole transaction is one step, and an ORM sends most writes in one.
  const isWrite = effect.access === 'write' || isBeginStatement(effect);
  return { task, position, preemptions, name: effect.name, isWrite, due };
}

/** A scheduler that adds each of its decisions to `decisions`. */
export function recording(scheduler: Scheduler, decisions: Decision[]): Scheduler {
  return (choices) => {
    const chosen = scheduler(choices);
    decisions.push({ options: choices.map(toOption), chosen });
    return chosen;
  };
}

export function chosenOptions(decisions: readonly Decision[]): Option[] {
  return decisions.map(({ options, chosen }) => options[chosen] as Option);
}

export function toSchedule(picks: readonly (Pick & { readonly length?: number })[]): Schedule {
  const segments: Segment[] = [];
  for (const { task, position, length = 1 } of picks) {
    const last = segments.at(-1);
    if (last?.task === task && last.position === position)
      segments[segments.length - 1] = { task, position, length: last.length + length };
    else segments.push({ task, position, length });
  }
  return segments;
}

/** Follows a schedule as far as it fits. It skips a segment that cannot run, and takes the defaults after the last. */
export function following(schedule: Schedule): Scheduler {
  let [segment, used] = [0, 0];
  return (choices) => {
    for (let next = schedule[segment]; next; next = schedule[++segment], used = 0) {
      const { task, position, length } = next;
      const index = choices.findIndex((choice) => choice.task === task && choice.position === position);
      if (index >= 0 && used++ < length) return index;
    }
    return 0;
  };
}

/** `1x2,2x3` means two effects of the first use case, then three of the second. `1.2` is its second waiting effect. */
export function formatSchedule(schedule: Schedule): string {
  return schedule
    .map(({ task, position, length }) => `${task + 1}${position ? `.${position + 1}` : ''}x${length}`)
    .join(',');
}

/** Returns undefined for a string that `formatSchedule` cannot have written. */
export function parseSchedule(text: string): Schedule | undefined {
  const segments = text ? text.split(',').map((part) => /^(\d+)(?:\.(\d+))?x(\d+)$/.exec(part)) : [];
  if (!segments.every((match) => match !== null)) return undefined;
  return segments.map(([, task, position = 1, length]) => ({
    task: Number(task) - 1,
    position: Number(position) - 1,
    length: Number(length),
  }));
}

/** Schedules with fewer switches, of which one may still fail. */
export function* simplerSchedules(schedule: Schedule): Generator<Schedule> {
  for (const length of schedule.keys()) yield schedule.slice(0, length);
  for (const [index, segment] of schedule.entries()) {
    const without = schedule.toSpliced(index, 1);
    const earlier = without.findLastIndex(({ task }, at) => at < index && task === segment.task);
    const later = without.findIndex(({ task }, at) => at >= index && task === segment.task);
    if (segment.position) yield toSchedule(schedule.with(index, { ...segment, position: 0 }));
    if (earlier >= 0) yield toSchedule(without.toSpliced(earlier + 1, 0, segment));
    if (later >= 0) yield toSchedule(without.toSpliced(later, 0, segment));
  }
}
