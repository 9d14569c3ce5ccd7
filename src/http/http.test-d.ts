import express from 'express';
import fastify, { type FastifyReply } from 'fastify';
import { Hono, type Context } from 'hono';
import {
  Errors,
  Maybe,
  optional,
  RequiredInt,
  Result,
  type Actor,
  type ActorProvider,
  type AppError,
  type AsyncResult,
  type BaseError,
} from 'trellis-kit';
import { bindRequest, HttpClient, toResponse } from 'trellis-kit/http';
import * as onExpress from 'trellis-kit/http/express';
import * as onFastify from 'trellis-kit/http/fastify';
import * as onHono from 'trellis-kit/http/hono';
import { expectTypeOf, test } from 'vitest';

class Page extends RequiredInt('Page') {}
declare const actors: ActorProvider;

test("a handler's input has exactly the parts that its endpoint names", () => {
  onHono.handle({ actor: actors, route: { page: Page }, body: optional(String) }, (input, context) => {
    expectTypeOf<keyof typeof input>().toEqualTypeOf<'actor' | 'route' | 'body' | 'signal'>();
    expectTypeOf(input.route).toEqualTypeOf<{ page: Page }>();
    expectTypeOf(input.body).toEqualTypeOf<Maybe<string>>();
    expectTypeOf(input.actor).toEqualTypeOf<Actor>();
    expectTypeOf(context).toEqualTypeOf<Context>();
    return Result.success();
  });
  onFastify.handle({}, (input, _request, reply) => {
    expectTypeOf<keyof typeof input>().toEqualTypeOf<'signal'>();
    expectTypeOf(reply).toEqualTypeOf<FastifyReply>();
    return new Response();
  });
});

test('created gets the value of the handler, whichever way it is given', () => {
  onExpress.handle({ body: { page: Page } }, ({ body }) => Result.success(body).toAsync(), {
    created: (value) => (expectTypeOf(value).toEqualTypeOf<{ page: Page }>(), '/'),
  });
  onHono.handle(
    { body: Number },
    async ({ body }) => (body ? Result.success(body) : Result.failure(Errors.domain('No.'))),
    {
      created: (value) => (expectTypeOf(value).toEqualTypeOf<number>(), '/'),
    },
  );
});

test('only a Result of a known error can be answered', () => {
  // @ts-expect-error A bare value is no Result.
  onHono.handle({}, () => ({ id: 1 }));
  // @ts-expect-error Text has no status.
  toResponse(Result.failure('no'));
  // @ts-expect-error It must be awaited.
  toResponse(Result.success(1).toAsync());
});

test('the adapters fit apps that have types of their own', () => {
  const done = () => Result.success();
  new Hono<{ Variables: { user: string } }>()
    .use(onHono.requestScope())
    .onError(onHono.handleError)
    .get('/:id', onHono.handle({}, done));
  express().use(onExpress.requestScope()).get('/:id', onExpress.handle({}, done)).use(onExpress.handleError);
  fastify({ logger: true })
    .setErrorHandler(onFastify.handleError)
    .get<{ Params: { id: string } }>('/:id', onFastify.handle({}, done));
});

test('bindRequest infers its parts', async () => {
  const bound = await bindRequest(new Request(''), { query: { page: Page } }).unwrap();
  expectTypeOf(bound).toEqualTypeOf<{ readonly query: { page: Page } }>();
});

test("a call's value comes from returns and from its handlers", () => {
  const client = new HttpClient();
  expectTypeOf(client.get('/')).toEqualTypeOf<AsyncResult<Response>>();
  expectTypeOf(client.post('/', { body: {}, returns: { page: Page } })).toEqualTypeOf<
    AsyncResult<{ page: Page }>
  >();
  const declined = Errors.define('declined', { code: 'declined', status: 402 });
  const call = client.get('/', {
    returns: Page,
    on: {
      404: () => Result.success(null),
      402: (_response, error) => (
        expectTypeOf(error).toEqualTypeOf<AppError>(),
        Result.failure(declined(error.detail))
      ),
      '3xx': async (response) => Result.success(await response.text()),
    },
  });
  expectTypeOf(call).toEqualTypeOf<AsyncResult<Page | null | string, AppError | BaseError<'declined'>>>();
  const found: AsyncResult<Maybe<Page>> = client.get('/', {
    returns: optional(Page),
    on: { 404: () => Result.success(Maybe.none()) },
  });
  void found.unwrap();
  // @ts-expect-error With no type, the value is the Response.
  const unparsed: AsyncResult<Page> = client.get('/');
  void unparsed.unwrap();
  // @ts-expect-error A handler gives a Result.
  void client.get('/', { on: { 404: () => Errors.domain('No.') } }).unwrap();
});
