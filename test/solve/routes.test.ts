import { describe, expect, test } from 'vitest';
import { Backend } from '../../lib/backend/backend.js';
import { fitRfda } from '../../lib/index.js';
import { openOperator } from '../../lib/operator/open.js';
import { candidateRoutes } from '../../lib/solve/planner.js';
import { solveAlong, solveRidge } from '../../lib/solve/ridge.js';
import { affordableBackends, expectFailure } from '../support/engines.js';
import { blobs, seeded } from '../support/generate.js';
import { centered, distance, range, times, toDense, toSparse } from '../support/naive.js';
import { membership, naiveDualProjection, naiveLambda } from '../support/rfda-oracle.js';

const wide = blobs({ rows: 61, cols: 3001, classes: 4 });
const random = seeded(8);
const falling = random.matrix(61, 61).map((row) => row.map((value, k) => value * 0.85 ** k));
const spectra = {
  flat: wide.X,
  steep: times(falling, random.matrix(61, 3001)),
  'heavy columns that fold onto each other': wide.X.map((row) =>
    row.map((value, j) => (j % 512 === 0 ? 300 * value : value)),
  ),
  text: wide.X.map((row) =>
    row.map((value, j) => (random.uniform() < 4 / (j + 1) ** 0.7 ? Math.abs(value) : 0)),
  ),
};

describe.each(affordableBackends)('%s', (name) => {
  describe.each(Object.entries(spectra))('%s', (kind, X) => {
    test.each([1e-4, 1, 100])(
      'every route meets the tolerance at %d times the default lambda',
      async (factor) => {
        const lambda = factor * naiveLambda(X);
        const expected = naiveDualProjection(X, wide.y, lambda);
        const x = (kind === 'text' ? toSparse : toDense)(X);
        const operator = await openOperator(new Backend({ backend: name }), x, {
          center: true,
          standardize: false,
        });
        const routes = candidateRoutes(operator, 4, { tolerance: 1e-6, expectedLambda: lambda });
        expect(routes.length).toBeGreaterThan(2);
        for (const route of routes) {
          const options = { solver: 'auto', tolerance: 1e-6, seed: 0, lambda: () => lambda };
          const { solution, report } = await solveAlong(
            [route],
            operator,
            toDense(centered(membership(wide.y))),
            options,
          );
          expect(distance(solution.weights, expected), report.preconditioner).toBeLessThan(1e-6);
        }
      },
    );
  });

  const fit = (options) => fitRfda(wide.X, wide.y, { backend: name, ...options });
  const expected = naiveDualProjection(wide.X, wide.y, naiveLambda(wide.X));

  describe('sweeps in floats', () => {
    // Solves with a rough sweep that is wrong by `fault`, and counts its calls.
    async function solve({ factor = 1, tolerance = 1e-6, fault = 0 }) {
      const operator = await openOperator(new Backend({ backend: name }), toDense(wide.X), {
        center: true,
        standardize: false,
      });
      const { roughSweep } = operator.storage;
      let calls = 0;
      operator.storage.roughSweep = async (p, out) => {
        calls++;
        await roughSweep(p, out);
        out.data.forEach((value, at) => (out.data[at] = value * (1 + fault)));
        return out;
      };
      const lambda = factor * naiveLambda(wide.X);
      const { solution } = await solveRidge(operator, toDense(centered(membership(wide.y))), {
        solver: 'pcg',
        tolerance,
        seed: 0,
        lambda: () => lambda,
      });
      const error = distance(solution.weights, naiveDualProjection(wide.X, wide.y, lambda));
      expect(error).toBeLessThan(tolerance);
      return calls;
    }

    test('serve the defaults, but no small lambda or tight tolerance', async () => {
      expect(await solve({})).toBeGreaterThan(0);
      expect(await solve({ factor: 1e-3 })).toBe(0);
      expect(await solve({ tolerance: 1e-10 })).toBe(0);
    });

    test('leave no error that the closing pass does not mend', async () => {
      expect(await solve({ fault: 1e-3 })).toBeGreaterThan(0);
    });
  });

  test('a chosen solver fails at maxIterations, where auto changes route', async () => {
    const starved = { sketch: { size: 70 }, maxIterations: 2 };
    await expectFailure(
      fit({ ...starved, solver: 'pcg' }),
      'NOT_CONVERGED',
      /after 2 steps.*maxIterations/,
    );
    await expectFailure(
      fit({ solver: 'iterative', maxIterations: 2 }),
      'NOT_CONVERGED',
      /after 2 steps/,
    );
    const model = await fit(starved);
    expect(model.report.solver).toBe('exact');
    expect(distance(model.projection, expected)).toBeLessThan(1e-6);
  });

  test('a small sketch diverges, and PCG converges with it', async () => {
    await expectFailure(
      fit({ solver: 'iterative', sketch: { size: 90 } }),
      'DIVERGED',
      /too small/,
    );
    expect(
      distance((await fit({ solver: 'pcg', sketch: { size: 90 } })).projection, expected),
    ).toBeLessThan(1e-6);
  });

  test.each(['iterative', 'pcg'])(
    '%s runs exactly the given iterations, and reports how it went',
    async (solver) => {
      for (const [iterations, converged] of [
        [2, false],
        [60, true],
      ]) {
        const { report, projection } = await fit({ solver, iterations });
        expect(report).toMatchObject({ solver, iterations, converged });
        expect(report.errorEstimates).toHaveLength(iterations);
        expect(distance(projection, expected)).toBeLessThan(
          Math.max(1e-12, 2 * report.errorEstimates.at(-1)),
        );
      }
    },
  );

  test.each([1e-2, 1e-11])('a tolerance of %d is met', async (tolerance) => {
    for (const solver of ['auto', 'pcg', 'iterative']) {
      expect(distance((await fit({ solver, tolerance })).projection, expected)).toBeLessThan(
        tolerance,
      );
    }
  });

  test('a tolerance below rounding is refused', () =>
    expectFailure(fit({ tolerance: 1e-19 }), 'NOT_CONVERGED', /raise tolerance/));

  test('the seed decides the bits', async () => {
    const [first, again, other] = await Promise.all(
      [1, 1, 2].map((seed) => fit({ solver: 'pcg', seed })),
    );
    expect(distance(again.projection, first.projection)).toBe(0);
    expect(distance(other.projection, first.projection)).toBeGreaterThan(0);
  });

  test('sparse data stays sparse, and gets no square matrix of its larger side', async () => {
    // Dense, either would take tens of gigabytes.
    for (const [rows, cols] of [
      [3000, 2_000_000],
      [200_000, 30_000],
    ]) {
      const y = range(rows).map((i) => i % 2);
      const indices = Int32Array.from(
        y.flatMap((label) => [label, 2 + Math.floor(random.uniform() * (cols - 2))]),
      );
      const X = {
        rows,
        cols,
        indices,
        indptr: Int32Array.from(range(rows + 1), (i) => 2 * i),
        data: new Float32Array(2 * rows).fill(1),
      };
      expect(await (await fitRfda(X, y, { backend: name })).score(X, y)).toBe(1);
    }
  });
});
