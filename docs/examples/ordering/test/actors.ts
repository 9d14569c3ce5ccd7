import { Actor } from 'trellis-kit';

export const buyer = Actor.create('buyer', ['orders.place']);
export const rival = Actor.create('rival', ['orders.place']);
export const staff = Actor.create('staff', ['products.write', 'orders.fulfil']);
export const administrator = Actor.create('administrator', ['orders.administer']);
