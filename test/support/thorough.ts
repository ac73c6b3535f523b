/** False under `npm test`, which must be quick. `npm run test:slow` runs every case. */
export const isThorough = import.meta.env.MODE !== 'test';

/** Cases that `npm test` leaves out. */
export const ifThorough = (...cases) => (isThorough ? cases : []);
