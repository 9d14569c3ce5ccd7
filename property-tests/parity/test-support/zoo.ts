// Models that use every type of field, key and reference that a model can have.
import {
  Aggregate,
  defineModel,
  Entity,
  entity,
  listOf,
  optional,
  RequiredDate,
  RequiredDecimal,
  RequiredEnum,
  RequiredInt,
  RequiredMoney,
  RequiredString,
  RequiredUlid,
  RequiredUuid,
  ValueObject,
  type Infer,
  type Maybe,
  type Model,
} from 'trellis-kit';
import * as primitives from 'trellis-kit/primitives';

export class KeeperId extends RequiredUuid('KeeperId') {}
class AnimalId extends RequiredUlid('AnimalId') {}
class PenId extends RequiredString('PenId', { maxLength: 12, trim: false }) {}
class TicketId extends RequiredInt('TicketId') {}
export class Badge extends RequiredString('Badge', { maxLength: 8 }) {}
class Story extends RequiredString('Story') {}
class Count extends RequiredInt('Count', { min: 0, max: 9 }) {}
export class Weight extends RequiredDecimal('Weight', { precision: 18, scale: 3 }) {}
class Dose extends RequiredDecimal('Dose', { precision: 38, scale: 18 }) {}
class Diet extends RequiredEnum('Diet', ['Plants', 'meat', 'Both']) {}
class Day extends RequiredDate('Day') {}
class Moment extends RequiredDate('Moment', { withTime: true }) {}
class Fare extends RequiredMoney('Fare', { currency: 'KWD' }) {}
class Spot extends ValueObject('Spot', { row: Count, sign: optional(Badge) }) {}
class Rota extends ValueObject('Rota', { lead: optional(KeeperId), days: listOf(Day, { max: 3 }) }) {}

/** A base class whose fields are those of a model. A parity check restores aggregates, and constructs none. */
function holding<F>(_fields: F) {
  return Aggregate as unknown as new () => Aggregate & Infer<F>;
}

export const keeperFields = {
  id: KeeperId,
  badge: optional(Badge),
  name: String,
  isSenior: Boolean,
  hiredAt: Date,
  height: Number,
  wage: primitives.Money,
  weight: optional(Weight),
  mentorId: optional(KeeperId),
  shifts: listOf(Count, { max: 4 }),
};
export class Keeper extends holding(keeperFields) {}
export const keeperModel = defineModel(Keeper, keeperFields, {
  unique: [['badge']],
  references: { mentorId: 'self' },
});

class Meal extends Entity<Count> {
  declare at: Moment;
  declare dose: Maybe<Dose>;
  declare feederId: Maybe<KeeperId>;
  declare items: { diet: Diet; cost: Maybe<primitives.Money> }[];
}

const animalFields = {
  id: AnimalId,
  keeperId: KeeperId,
  penId: optional(PenId),
  diet: Diet,
  bornOn: Day,
  weight: Weight,
  story: optional(Story),
  spot: optional(Spot),
  papers: optional({ note: optional(String), stamps: listOf(optional(Number), { max: 3 }) }),
  meals: listOf(
    entity(Meal, {
      id: Count,
      at: Moment,
      dose: optional(Dose),
      feederId: optional(KeeperId),
      items: listOf({ diet: Diet, cost: optional(primitives.Money) }, { max: 3 }),
    }),
    { max: 4 },
  ),
};
class Animal extends holding(animalFields) {}
const animalModel: Model = defineModel(Animal, animalFields, {
  unique: [['diet', 'spot'], ['weight']],
  indexes: [['bornOn'], ['meals.at']],
  references: { keeperId: keeperModel, 'meals.feederId': keeperModel, penId: () => penModel },
  columns: { bornOn: 'BirthDay', spot: 'order' },
  tables: { meals: 'group' },
});

/** Its state is private, and it and Animal refer to each other. */
class Pen extends Aggregate<PenId> {
  readonly #rota: Rota;
  readonly #starId: Maybe<AnimalId>;

  constructor({ id, rota, starId }: { id: PenId; rota: Rota; starId: Maybe<AnimalId> }) {
    super(id);
    this.#rota = rota;
    this.#starId = starId;
  }

  toState() {
    return { id: this.id, rota: this.#rota, starId: this.#starId };
  }
}
const penModel: Model = defineModel(
  Pen,
  { id: PenId, rota: Rota, starId: optional(AnimalId) },
  {
    state: (pen) => pen.toState(),
    restore: (state) => new Pen(state),
    references: { 'rota.lead': keeperModel, starId: animalModel },
  },
);

// Node and Vite list a module's exports in different orders, and the snapshots of the tables pin one.
const sortKey = (name: string) => name.replace(/^Loose/, '');
const readyMadeFields = Object.fromEntries(
  Object.entries(primitives).sort(([left], [right]) => sortKey(left).localeCompare(sortKey(right), 'en')),
) as typeof primitives;

const ticketFields = {
  id: TicketId,
  fare: Fare,
  usedAt: optional(Date),
  isChild: optional(Boolean),
  ...readyMadeFields,
};
class Ticket extends holding(ticketFields) {}
const ticketModel = defineModel(Ticket, ticketFields, { unique: [['EmailAddress'], ['fare', 'usedAt']] });

export const visitFields = {
  id: TicketId,
  guest: Badge,
  isGuided: Boolean,
  donation: optional(Weight),
  followsId: optional(TicketId),
  hostId: optional(KeeperId),
  guideId: optional(KeeperId),
};
export class Visit extends holding(visitFields) {}
const visitModel = defineModel(Visit, visitFields, {
  unique: [{ fields: ['guest', 'isGuided'], ignoreCase: true }],
  references: {
    followsId: { model: 'self', onDelete: 'cascade' },
    hostId: { model: keeperModel, onDelete: 'cascade' },
    guideId: keeperModel,
  },
});

// Deleting a keeper reaches it through a visit, and its list can refer to that same keeper.
const photoFields = {
  id: AnimalId,
  visitId: TicketId,
  spot: optional(Spot),
  shows: listOf(KeeperId, { max: 2 }),
};
class Photo extends holding(photoFields) {}
const photoModel = defineModel(Photo, photoFields, {
  unique: [{ fields: ['spot.sign'], ignoreCase: true }],
  references: { visitId: { model: visitModel, onDelete: 'cascade' }, shows: keeperModel },
});

export const ZOO = [keeperModel, animalModel, penModel, ticketModel, visitModel, photoModel];
