import { toResult, type ResultLike } from '../result/foreign-result.ts';
import { show } from '../runtime/show.ts';
import { isSecret, SECRET_PLACEHOLDER } from '../values/secret.ts';
import type { Instruments } from './instruments.ts';
import type { AttributeInput, StartedMeasurement } from './measurement.ts';
import { isOutcome, outcomeOfResult, outcomeOfValue, OUTCOMES, type Outcome } from './outcome.ts';
import { elapsedSince, type TimeSource } from './time-source.ts';
import { assertName } from './assert-arguments.ts';

const UNKNOWN = 'Unknown';

const RESERVED = new Map([
  ['Operation', 'It is the name that the measurement was started with.'],
  ['Outcome', 'Use setOutcome.'],
  ['CustomerResourceId', 'Use setCustomerResourceId, or the option of that name.'],
  ['LocationId', 'It is the locationId of the indicator.'],
]);

/** What all the measurements of one indicator share. */
export interface Recorder {
  readonly locationId: string;
  readonly customerResourceId: string;
  readonly cardinalityLimit: number;
  readonly now: TimeSource;
  readonly instruments: () => Instruments;
  readonly reportUnknownOutcome: (operation: string) => void;
}

type Value = string | number | boolean;

type Recorded = Record<string, Value> & { CustomerResourceId: string; Operation: string; Outcome: Outcome };

/** A measurement, with the further controls that the kit's own middleware needs. */
export class Recording implements StartedMeasurement {
  readonly #recorder: Recorder;
  readonly #attributes: Recorded;
  #start = 0;
  #duration = -1;
  #chosen: Outcome | undefined;
  #hasCustomer = false;
  #isOver = false;
  #leave: (() => void) | undefined;

  constructor(recorder: Recorder, operation: string) {
    this.#recorder = recorder;
    // In the order in which the SDK sorts them for each record.
    this.#attributes = {
      CustomerResourceId: recorder.customerResourceId,
      LocationId: recorder.locationId,
      Operation: operation,
      Outcome: 'Ignored',
    };
  }

  /** Separate from the constructor, so that an invalid option leaves nothing counted as in flight. */
  start(): this {
    const { instruments, locationId, now } = this.#recorder;
    const { golden } = instruments();
    if (golden) {
      const attributes = { LocationId: locationId, Operation: this.#attributes.Operation };
      golden.inFlight.add(1, attributes);
      this.#leave = () => golden.inFlight.add(-1, attributes);
    }
    this.#start = now();
    return this;
  }

  get hasCustomer(): boolean {
    return this.#hasCustomer;
  }

  setOutcome(outcome: Outcome | ResultLike): void {
    const result = toResult(outcome);
    const chosen = result ? outcomeOfResult(result) : outcome;
    if (!isOutcome(chosen)) {
      throw new TypeError(
        `setOutcome takes a Result or one of ${OUTCOMES.join(', ')}, not ${show(outcome)}.`,
      );
    }
    this.#chosen = chosen;
  }

  setCustomerResourceId(id: AttributeInput | null | undefined): void {
    const customer = readCustomer(id);
    if (this.#isOver) return;
    this.#attributes.CustomerResourceId = customer;
    this.#hasCustomer = true;
  }

  setAttribute(name: string, value: AttributeInput | null | undefined): void {
    assertAttributeName(name);
    if (value === undefined || value === null) return;
    const content = readValue(value, name);
    // The SDK keeps the object that it is given, so it must not change after the record.
    if (!this.#isOver) this.#attributes[name] = content;
  }

  rename(operation: string): void {
    this.#attributes.Operation = operation;
  }

  /** Fixes the duration, though attributes can still be added. */
  stop(): void {
    if (this.#duration >= 0) return;
    this.#duration = elapsedSince(this.#start, this.#recorder.now);
    this.#leave?.();
  }

  discard(): void {
    this.stop();
    this.#isOver = true;
  }

  /** Records the outcome of a function that returned `value`. */
  recordReturn(value: unknown): void {
    const seen = outcomeOfValue(value);
    if (!seen && !this.#chosen) this.#recorder.reportUnknownOutcome(this.#attributes.Operation);
    this.record(seen ?? 'Ignored');
  }

  /** Records once, with the outcome that was set, or else the one that was seen. */
  record(seen: Outcome): void {
    if (this.#isOver) return;
    this.discard();
    const attributes = this.#attributes;
    const chosen = this.#chosen ?? seen;
    attributes.Outcome = chosen === 'Success' && seen === 'Failure' ? seen : chosen;

    const { duration, durationSeries, unknownCustomers, golden } = this.#recorder.instruments();
    duration.record(this.#duration, durationSeries.fit(attributes, this.#recorder.cardinalityLimit));
    const isUnknown = attributes.CustomerResourceId === UNKNOWN;
    if (!isUnknown && !golden) return;
    const few = { LocationId: this.#recorder.locationId, Operation: attributes.Operation };
    if (isUnknown) unknownCustomers.add(1, few);
    golden?.traffic.add(1, few);
    // Adding 0 makes the series, so that an error rate reads 0 and not "no data".
    golden?.errors.add(attributes.Outcome === 'Failure' ? 1 : 0, few);
  }

  end(): void {
    this.record('Ignored');
  }

  [Symbol.dispose](): void {
    this.end();
  }
}

export function assertAttributeName(name: string): void {
  const advice = RESERVED.get(assertName(name, 'The name of an attribute'));
  if (advice) throw new TypeError(`A custom attribute cannot replace ${name}. ${advice}`);
}

export function readCustomer(id: AttributeInput | null | undefined): string {
  if (id === undefined || id === null) return UNKNOWN;
  return (typeof id === 'string' ? id : String(readValue(id, 'CustomerResourceId'))).trim() || UNKNOWN;
}

function readValue(value: AttributeInput, name: string): Value {
  if (typeof value === 'object' && isSecret(value)) return SECRET_PLACEHOLDER;
  const content: unknown = typeof value === 'object' ? value.value : value;
  if (typeof content === 'string' || typeof content === 'number' || typeof content === 'boolean')
    return content;
  throw new TypeError(
    `The attribute ${show(name)} must be text, a number, a boolean or a value object that holds one, not ${show(value)}.`,
  );
}
