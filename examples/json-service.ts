// What the example services share: JSON in, JSON out, and our errors as status 400.
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { FisherSketchError } from 'fisher-sketch';

export type Reply = [status: number, body: unknown];
/** What to do with a POST to each path. The library checks what it is given of a body. */
type Routes<Body> = Record<string, (body: Body) => Promise<Reply>>;

const maxBodyBytes = 8e6;

async function readBody(request: IncomingMessage): Promise<object> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request as AsyncIterable<Buffer>) {
    if ((size += chunk.length) > maxBodyBytes) throw new SyntaxError('The body is too large.');
    chunks.push(chunk);
  }
  return { ...(JSON.parse(Buffer.concat(chunks).toString()) as object) };
}

async function answer<Body>(routes: Routes<Body>, request: IncomingMessage): Promise<Reply> {
  const path = request.url ?? '';
  if (!Object.hasOwn(routes, path))
    return [404, { error: `POST to ${Object.keys(routes).join(', ')}.` }];
  try {
    return await routes[path]((await readBody(request)) as Body);
  } catch (error) {
    // A file that cannot be written is no fault of the request.
    if (error instanceof FisherSketchError && error.code !== 'BAD_FILE')
      return [400, { code: error.code, error: error.message }];
    if (error instanceof SyntaxError) return [400, { error: error.message }];
    console.error(error);
    return [500, { error: 'Something went wrong.' }];
  }
}

/** Listens on this machine alone, at the environment's PORT, and prints the address. */
export function serve<Body>(routes: Routes<Body>): void {
  const server = createServer((request, response) => {
    void answer(routes, request).then(([status, body]) => {
      response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
    });
  });
  server.listen(Number(process.env.PORT ?? 8080), '127.0.0.1', () => {
    console.log(`http://127.0.0.1:${(server.address() as AddressInfo).port}`);
  });
}
