import type * as fc from 'fast-check';
import { isPlainObject } from '../../src/runtime/plain-object.ts';
import { show } from '../../src/runtime/show.ts';
import { isFixture } from '../fixtures/blueprint.ts';
import { toBuilders, type Build } from '../fixtures/builders.ts';
import { isArbitrary } from '../generators/define-generator.ts';
import { isInputFunction, readInput, type Input } from './inputs.ts';
import type { InvariantsSpec } from './spec.ts';

export type AnySpec = InvariantsSpec<unknown, Record<string, unknown>>;

/** A command with what the rest of the spec says about it. */
export interface CommandRule {
  readonly name: string;
  /** A function where the input depends on the subject. */
  readonly input: Input | ((subject: unknown) => Input | undefined);
  readonly run: (subject: unknown, input: unknown) => unknown;
  readonly alwaysRefused: boolean;
  readonly accepts: ((model: unknown, input: unknown) => boolean) | undefined;
  readonly next: ((model: unknown, input: unknown) => unknown) | undefined;
}

/** A spec that was found sound. */
export interface Rules extends Omit<AnySpec, 'create' | 'commands' | 'maxSteps'> {
  readonly subjects: fc.Arbitrary<Build>;
  readonly commands: readonly CommandRule[];
  readonly maxSteps: number;
}

const DEFAULT_STEPS = 30;
const MOST_STEPS = 1000;

export function readRules(spec: AnySpec): Rules {
  demandMembers('its first argument', spec, {
    needs: [],
    functions: ['saveTo', 'state'],
    others: ['create', 'commands', 'invariants', 'referenceModel', 'stateMachine', 'maxSteps'],
  });
  const { create, commands, invariants = {}, referenceModel, stateMachine, maxSteps = DEFAULT_STEPS } = spec;
  demand(
    isFixture(create) || isArbitrary(create) || isInputFunction(create),
    `create must be a fixture, an arbitrary or a function, not ${show(create)}`,
  );
  demand(isObject(commands) && Object.keys(commands).length > 0, 'it needs one or more commands');
  demand(isObject(invariants), 'invariants must be an object of functions, by name');
  demandMembers('invariants', invariants, { needs: Object.keys(invariants) });
  demand(
    Number.isInteger(maxSteps) && maxSteps >= 1 && maxSteps <= MOST_STEPS,
    `maxSteps must be a whole number from 1 to ${MOST_STEPS}, not ${show(maxSteps)}`,
  );
  const names = Object.keys(commands);
  if (referenceModel) {
    demandMembers('referenceModel', referenceModel, { needs: ['create', 'matches'], others: ['commands'] });
    demandMembers('referenceModel.commands', referenceModel.commands, { needs: [], others: names });
  }
  if (stateMachine) {
    demandMembers('stateMachine', stateMachine, { needs: ['current'], others: ['machine'] });
    const transitions: unknown = (stateMachine.machine as typeof stateMachine.machine | undefined)
      ?.transitions;
    demand(Array.isArray(transitions), 'stateMachine.machine must come from defineStateMachine');
    const triggers = new Set(stateMachine.machine.transitions.map(({ trigger }) => trigger));
    demand(
      names.some((name) => triggers.has(name)),
      `no command is named after a trigger of the state machine: ${[...triggers].join(', ')}`,
    );
  }
  return {
    ...spec,
    maxSteps,
    subjects: toBuilders(create),
    commands: names.map((name) => readCommand(name, spec)),
  };
}

function readCommand(name: string, { commands, referenceModel }: AnySpec): CommandRule {
  const command = commands[name];
  demandMembers(`the command ${name}`, command, { needs: ['run'], others: ['input', 'alwaysRefused'] });
  const modelled = Object.hasOwn(referenceModel?.commands ?? {}, name) ? referenceModel?.commands[name] : {};
  demandMembers(`referenceModel.commands.${name}`, modelled, { needs: [], functions: ['accepts', 'next'] });
  const source = command.input;
  const input = isInputFunction(source)
    ? (subject: unknown) => {
        const chosen = source(subject);
        return chosen === undefined ? undefined : readInput(chosen, name, 'live');
      }
    : readInput(source, name, 'copied');
  demand(input !== undefined, `the input of ${name} is an empty list, so there is nothing to choose`);
  return {
    name,
    input,
    run: command.run as CommandRule['run'],
    alwaysRefused: command.alwaysRefused === true,
    accepts: modelled.accepts as CommandRule['accepts'],
    next: modelled.next as CommandRule['next'],
  };
}

interface Members {
  /** Functions that must be there. */
  readonly needs: readonly string[];
  readonly functions?: readonly string[];
  readonly others?: readonly string[];
}

function demandMembers<T>(
  owner: string,
  value: T,
  { needs, functions = [], others = [] }: Members,
): asserts value is NonNullable<T> {
  demand(isPlainObject(value), `${owner} must be an object, not ${show(value)}`);
  const known = [...others, ...needs, ...functions];
  for (const key of Object.keys(value)) {
    demand(known.includes(key), `${show(key)} is unknown in ${owner}, which takes ${known.join(', ')}`);
  }
  for (const key of [...needs, ...functions.filter((each) => value[each] !== undefined)]) {
    demand(
      typeof value[key] === 'function',
      `${show(key)} in ${owner} must be a function, not ${show(value[key])}`,
    );
  }
}

// Not a type guard, which would lose the types of the members.
const isObject: (value: unknown) => boolean = isPlainObject;

function demand(condition: boolean, problem: string): asserts condition {
  if (!condition) throw new TypeError(`checkInvariants cannot run: ${problem}.`);
}
