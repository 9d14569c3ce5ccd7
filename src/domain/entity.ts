import { brand, brandOf } from '../runtime/brand.ts';
import { sameContent } from '../runtime/same-content.ts';
import { show } from '../runtime/show.ts';

/** Something with an identity: it stays the same thing while its fields change. */
export abstract class Entity<Id = unknown> {
  readonly id: Id;

  constructor(id: Id) {
    if (id === null || id === undefined) {
      throw new TypeError(`${new.target.name} needs an id: pass one to super(id). It got ${show(id)}.`);
    }
    this.id = id;
  }

  /** True for the same class and the same id, whatever the other fields hold. */
  equals(other: Entity<Id> | null | undefined): boolean {
    return isEntity(other) && other.constructor === this.constructor && sameId(this.id, other.id);
  }
}

/** An id from another library may hide its state, and then only its own `equals` can tell. */
function sameId(mine: unknown, theirs: unknown): boolean {
  const id = mine as { equals?: (other: unknown) => boolean } | undefined;
  return typeof id?.equals === 'function' ? id.equals(theirs) : sameContent(mine, theirs);
}

brand(Entity.prototype, 'entity');

export function isEntity(value: unknown): value is Entity {
  return brandOf(value) === 'entity';
}
