import { EntitySchema } from '@mikro-orm/core';
import { Aggregate, defineModel, RequiredString } from 'trellis-kit';
import { testDatabase } from 'trellis-kit/fakes/mikro-orm';
import { checkRaces, type ArrangeContext } from 'trellis-kit/property-tests';
import { expect, test } from 'vitest';

test.for([0, 1])('a lost update shows in row %i of two whose IDs are secret', async (row) => {
  class Token extends RequiredString('Token', { secret: true, maxLength: 20 }) {}
  class Session extends Aggregate<Token> {
    visits = 0;
  }
  const ids = [Token.create('a'), Token.create('b')];
  async function arrange({ store }: ArrangeContext) {
    const sessions = store.repository(Session);
    for (const id of ids) await sessions.save(new Session(id)).unwrap();
    return sessions;
  }
  async function visit(sessions: Awaited<ReturnType<typeof arrange>>) {
    const load = () => sessions.getById(ids[row]!).unwrap();
    const visits = (await load()).visits + 1;
    return sessions.save(Object.assign(await load(), { visits }));
  }
  const check = checkRaces({
    models: [defineModel(Session, { id: Token, visits: Number })],
    arrange,
    useCases: { first: visit, second: visit },
  });
  await expect(check).rejects.toThrow('visits is 1, but would be 2');
});

test("a database's counters and foreign keys are recognised whatever they are called", async () => {
  interface TicketRow {
    number?: number;
    holder: string;
  }
  const Ticket = new EntitySchema<TicketRow>({
    name: 'Ticket',
    properties: { number: { type: 'integer', primary: true }, holder: { type: 'string' } },
  });
  const Seat = new EntitySchema<{ place: string; ticket: TicketRow }>({
    name: 'Seat',
    properties: {
      place: { type: 'string', primary: true },
      ticket: { kind: 'm:1', entity: () => Ticket, fieldName: 'ticket' },
    },
  });
  await using database = await testDatabase({ entities: [Ticket, Seat] });
  const { em } = database.orm;
  const book = (holder: string) => async () => {
    for (const place of [`${holder} 1`, `${holder} 2`])
      await em.fork().insert(Seat, { place, ticket: await em.fork().insert(Ticket, { holder }) });
  };
  await checkRaces(
    { database, arrange: () => undefined, useCases: { ann: book('Ann'), bob: book('Bob') } },
    { seed: 1, numRuns: 6 },
  );
});
